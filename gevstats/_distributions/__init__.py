"""The two `rv_continuous` classes: scipy's hooks and the public methods."""
