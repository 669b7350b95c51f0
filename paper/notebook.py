"""Executes one of the notebooks, which are kept as text in paper/notebooks."""

import tempfile
from pathlib import Path

import jupytext
import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from kernelipm.store import write_text


def main(output: Path, notebook: str) -> None:
    cells = jupytext.read(Path(__file__).with_name("notebooks") / f"{notebook}.py")
    # With no folders to search, Jupyter takes this Python and not one that the user has registered.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory() as scratch:
        client = NotebookClient(cells, manager, timeout=600, record_timing=False)
        client.execute(cwd=scratch, cleanup_kc=True)
    for cell in cells.cells:
        if cell.cell_type == "code":  # the notice is about this machine, not about the notebook
            cell.outputs = [
                each for each in cell.outputs if "kernelipm: compiling" not in each.get("text", "")
            ]
    cells.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    write_text(output, nbformat.writes(cells))
