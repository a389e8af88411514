"""The end of an attribution study: judging climate models, and joining them with observations."""
