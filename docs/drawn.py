"""The directive `drawn`: run a page's examples so far, or a script, and show the last figure."""

import doctest
import io
from contextlib import redirect_stdout
from pathlib import Path
from typing import ClassVar

import matplotlib.pyplot as plt
from docutils import nodes
from sphinx.util.docutils import SphinxDirective


class Drawn(SphinxDirective):
    required_arguments = 1  # what the figure shows, in words
    final_argument_whitespace = True
    option_spec: ClassVar = {"script": str}

    def run(self):
        source = Path(self.env.doc2path(self.env.docname))
        if "script" in self.options:
            source = source.with_name(self.options["script"])
            code = source.read_text("utf-8")
        else:
            above = source.read_text("utf-8").splitlines()[: self.lineno]
            code = doctest.script_from_examples("\n".join(above))
        plt.switch_backend("agg")
        with redirect_stdout(io.StringIO()):
            exec(code, {"__file__": str(source)})

        image = Path("_build", "figures", f"{self.env.docname}-{self.lineno}.png")
        (source.parent / image.parent).mkdir(parents=True, exist_ok=True)
        plt.gcf().savefig(source.parent / image, dpi=110)
        plt.close("all")
        return [nodes.paragraph("", "", nodes.image(uri=image.as_posix(), alt=self.arguments[0]))]


def setup(app):
    app.add_directive("drawn", Drawn)
