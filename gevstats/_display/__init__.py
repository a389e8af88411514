"""Tables and shared drawing, from plain arrays."""
