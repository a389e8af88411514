"""Draws of the parameters, and the limits that follow from draws or from the likelihood."""
