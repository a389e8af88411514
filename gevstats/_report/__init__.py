"""A report's sections as data, and the HTML page that shows them."""
