"""Figures: `data.py` computes what is shown, and `draw.py` draws it."""
