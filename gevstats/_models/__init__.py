"""The kinds of model. Each supplies what `base.py` asks for, and nothing else."""
