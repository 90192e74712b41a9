"""Rerun notebooks and store their outputs, without anything that varies from run to run."""

import sys
from pathlib import Path
from typing import Any

import nbformat
import papermill


def normalise(notebook: Any) -> None:
    """Drop times, paths and versions, number the cells, and join text that came in chunks."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            outputs: list[Any] = []
            for output in cell.outputs:
                if outputs and "name" in output and output.name == outputs[-1].get("name"):
                    outputs[-1].text += output.text
                else:
                    outputs.append(output)
            cell.outputs = outputs


def refresh(path: Path) -> None:
    """Overwrite the notebook, but only after it has run to its end."""
    notebook = papermill.execute_notebook(
        path, None, kernel_name="python3", cwd=path.parent, progress_bar=False
    )
    normalise(notebook)
    finished = path.with_suffix(".new")
    nbformat.write(notebook, finished)
    finished.replace(path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, flush=True)
        refresh(Path(name))
