"""Tables, and what the figures share."""
