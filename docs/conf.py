import gevstats

project = "gevstats"
release = gevstats.__version__
copyright = "2026, the gevstats developers"

extensions = ["sphinx.ext.autodoc", "numpydoc"]
autodoc_typehints = "none"
numpydoc_show_class_members = False
default_role = "py:obj"
html_theme_options = {"page_width": "1100px", "body_max_width": "none"}
