"""The README is valid, and the notebooks run."""

from pathlib import Path

import pytest
from docutils.core import publish_doctree

ROOT = Path(__file__).parents[1]


def test_the_readme_is_valid_restructuredtext():
    strict = {"halt_level": 2, "syntax_highlight": "none"}
    document = publish_doctree((ROOT / "README.rst").read_text("utf-8"), settings_overrides=strict)
    links = [
        node.get("refuri") or node.get("uri")
        for node in document.findall(lambda n: n.tagname in ("reference", "image"))
    ]
    assert {f"docs/{page.name}" for page in ROOT.glob("docs/*.rst")} - set(links) == {
        "docs/index.rst"
    }
    assert all((ROOT / link).exists() for link in links)


@pytest.mark.clients
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws(path, tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.delenv("MPLBACKEND")
    notebook = nbclient.execute(nbformat.read(path, as_version=4), cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
