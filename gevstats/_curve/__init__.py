"""The frequency curve: the base of every model, and the verbs that all curves share."""
