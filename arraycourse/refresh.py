"""`arraycourse refresh`: run lessons and store their outputs, the same way every time."""

import argparse
import copy
import re
import sys
import tempfile
from pathlib import Path

from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from arraycourse import material
from arraycourse.errors import CourseError
from arraycourse.kernel import KERNELSPEC, OwnKernelOnly
from arraycourse.notebook_files import read_notebook, write_notebook
from arraycourse.stills import keep_stills

_VARIES = "nbval-ignore-output"
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]{6,}")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lessons", metavar="LESSON", nargs="*", help="a number, name or path (default: all)"
    )
    parser.add_argument(
        "--timeout", type=int, default=120, help="seconds for one cell (default: %(default)s)"
    )


def run(args: argparse.Namespace) -> int:
    if args.timeout <= 0:
        raise CourseError("--timeout must be a positive number of seconds.")
    paths = [material.find_lesson(name) for name in args.lessons] or material.notebooks("notebooks")
    if not material.checkout() and any(p.parent == material.folder("notebooks") for p in paths):
        raise CourseError("the installed lessons are not for editing. Give a notebook's path.")
    failures = 0
    for path in paths:
        try:
            print(f"{path.name}: {'updated' if refresh(path, args.timeout) else 'unchanged'}")
        except CourseError as error:
            print(f"{path.name}: left as it was, because {error}", file=sys.stderr)
            failures += 1
    return 1 if failures else 0


def refresh(path: Path, timeout: int) -> bool:
    """Run one notebook and store its outputs. Return whether the file changed."""
    before = path.read_bytes()
    stored = read_notebook(path)
    fresh = _executed(stored, timeout)
    fresh.metadata.kernelspec = KERNELSPEC
    fresh.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for number, (old, cell) in enumerate(zip(stored.cells, fresh.cells, strict=True), start=1):
        if cell.cell_type == "code":
            cell.metadata.pop("execution", None)
            if _VARIES in cell.metadata.get("tags", []) and old.outputs:
                _keep_outputs(old, cell)
            _refuse_local_traces(cell, number)
    keep_stills(fresh)
    if path.read_bytes() != before:
        raise CourseError("it was edited while it ran. Refresh it again.")
    write_notebook(path, fresh)
    return path.read_bytes() != before


def _executed(notebook: NotebookNode, timeout: int) -> NotebookNode:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        client = NotebookClient(
            copy.deepcopy(notebook),
            km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=OwnKernelOnly()),
            extra_arguments=["--log-level=ERROR"],
            timeout=timeout,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        )
        try:
            return client.execute(cwd=scratch, cleanup_kc=True)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise CourseError(f"it did not run:\n{_COLOUR_CODE.sub('', str(error))}") from error


def _keep_outputs(old: NotebookNode, cell: NotebookNode) -> None:
    """Give a cell whose output varies, as a timing does, the outputs that it had before."""
    cell.outputs = old.outputs
    for output in cell.outputs:
        if "execution_count" in output:
            output.execution_count = cell.execution_count


def _refuse_local_traces(cell: NotebookNode, number: int) -> None:
    """Refuse an output that would differ on another computer."""
    local = [Path.home(), Path(sys.prefix), Path(tempfile.gettempdir()), material.checkout()]
    for output in cell.outputs:
        text = output.get("text") or output.get("data", {}).get("text/plain", "")
        if output.get("name") == "stderr":
            fault = "prints a warning"
        elif _ADDRESS.search(text):
            fault = "shows a memory address (end its last line with a semicolon)"
        elif any(str(folder) in text for folder in local if folder and folder != folder.parent):
            fault = "shows a path of this computer"
        else:
            continue
        raise CourseError(f"cell {number} {fault}:\n{text[:500]}")
