"""Sphinx settings. The source folder is the repository, so links work there and on the site."""

import shutil
from pathlib import Path
from typing import Any

project = html_title = "sincsum"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs", "docs/*.md", "notebooks", "notebooks/*.ipynb"]
nitpicky = True

nb_execution_mode = "off"  # the stored outputs are checked by `make test`
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = html_copy_source = html_use_index = False

SECTIONS = {
    "The paper": ["notebooks/0[1-6]*", "docs/reproduction"],
    "Beyond the paper": ["notebooks/0[7-9]*", "notebooks/1*"],
    "Manual": ["docs/api", "docs/command", "docs/method", "docs/performance", "docs/development"],
}


def add_navigation(app: Any, name: str, source: list[str]) -> None:
    for caption, pages in SECTIONS.items() if name == root_doc else ():
        lines = [
            "",
            "```{toctree}",
            ":hidden:",
            ":glob:",
            f":caption: {caption}",
            *pages,
            "```",
            "",
        ]
        source[0] += "\n".join(lines)


def add_index(app: Any, error: Exception | None) -> None:
    if not error:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
