"""The study as one HTML file: its parts, the words on its method, and the page."""
