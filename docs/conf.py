import shutil
import sys
from pathlib import Path

import gevstats

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "gevstats"
release = gevstats.__version__
copyright = "2026, the gevstats developers"

extensions = ["sphinx.ext.autodoc", "numpydoc", "myst_nb", "sphinx_copybutton", "drawn"]
exclude_patterns = ["_build"]
autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries = False
default_role = "py:obj"
html_theme = "pydata_sphinx_theme"
html_title = "gevstats"
html_theme_options = {"header_links_before_dropdown": 4}
html_sidebars = {"index": []}
copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

# Sphinx reads only its own folder.
shutil.rmtree(HERE / "_examples", ignore_errors=True)
shutil.copytree(HERE.parent / "examples", HERE / "_examples", ignore=shutil.ignore_patterns(".*"))
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
