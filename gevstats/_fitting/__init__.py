"""From the arguments of `fit` to parameters: checking, dispatch and reporting."""
