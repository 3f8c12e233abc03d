"""Lets a downloaded notebook install arraylib from the site, on a host such as Colab."""

import base64
import copy
import hashlib
import importlib.metadata
import io
import re
import zipfile
from pathlib import Path
from urllib.parse import quote, urlsplit

import nbformat

import arraylib
from arraycourse.deck import prepend_off_slides
from arraycourse.errors import CourseError

_DISTRIBUTION = "antenna-arrays"
#: What arraylib itself needs. The rest would replace the host's own Jupyter.
_NEEDED = ("anywidget", "ipywidgets", "matplotlib", "numpy", "pillow", "scipy", "sympy")
_INSTALL_CELL = """\
# Installs the course's library, unless this computer already has it.
import importlib.util
import subprocess
import sys

found = importlib.util.find_spec("arraylib")
if not (found and found.origin):  # An empty folder of that name has no origin.
    wheel = {address!r}
    pip = subprocess.run(
        [sys.executable, "-m", "pip", "install", wheel], capture_output=True, errors="replace"
    )
    if pip.returncode:
        raise RuntimeError(f"Cannot install {{wheel}}. Is the network on?\\n{{pip.stderr}}")
    importlib.invalidate_caches()"""


class Hosting:
    """The wheel and the notebooks of a site that will be published at `address`."""

    def __init__(self, address: str) -> None:
        try:
            parts = urlsplit(address)
        except ValueError:
            parts = urlsplit("")
        is_web = parts.scheme in ("http", "https") and parts.hostname
        if not is_web or parts.query or parts.fragment or parts.username:
            raise CourseError(
                f"--url takes the public address of the site's folder, with no login, ? or #, "
                f"such as https://example.org/arrays, not '{address}'."
            )
        self._name = f"antenna_arrays-{importlib.metadata.version(_DISTRIBUTION)}"
        self.wheel_path = f"assets/{self._name}-py3-none-any.whl"
        folder = quote(address.removesuffix("index.html").rstrip("/"), safe="%/:[]~+@")
        self._wheel_address = f"{folder}/{self.wheel_path}"

    def with_install_cell(self, notebook: nbformat.NotebookNode) -> bytes:
        """The notebook's file, with a first cell that installs arraylib from the site."""
        download = copy.copy(notebook)
        # An instructor's own copy may be a download from an earlier site.
        heading = _INSTALL_CELL.partition("\n")[0]
        download.cells = [cell for cell in notebook.cells if not cell.source.startswith(heading)]
        source = _INSTALL_CELL.format(address=self._wheel_address)
        folded = {"jupyter": {"source_hidden": True}}
        cell = nbformat.v4.new_code_cell(source, id="install-arraylib", metadata=folded)
        prepend_off_slides(download, cell)
        return f"{nbformat.writes(download)}\n".encode()

    def wheel(self) -> bytes:
        """A wheel of arraylib alone. The project's own would also publish the solutions."""
        package = Path(arraylib.__file__).parent
        files = {
            path.relative_to(package.parent).as_posix(): path.read_bytes()
            for path in sorted(package.rglob("*"))
            if path.is_file() and not {"__pycache__", "course"} & {*path.relative_to(package).parts}
        }
        info = f"{self._name}.dist-info"
        files[f"{info}/METADATA"] = _metadata().encode()
        files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        for file in importlib.metadata.files(_DISTRIBUTION) or ():
            if file.name == "LICENSE":
                files[f"{info}/licenses/LICENSE"] = file.read_binary()
        record = [f"{name},sha256={_digest(data)},{len(data)}" for name, data in files.items()]
        files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()
        wheel = io.BytesIO()
        with zipfile.ZipFile(wheel, "w") as archive:
            for name, data in files.items():  # With no times, so that exports are alike.
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return wheel.getvalue()


def _metadata() -> str:
    ours = importlib.metadata.metadata(_DISTRIBUTION)
    lines = ["Metadata-Version: 2.1"]
    lines += [f"{key}: {ours[key]}" for key in ("Name", "Version", "Requires-Python")]
    lines += [
        f"Requires-Dist: {requirement}"
        for requirement in ours.get_all("Requires-Dist", [])
        if re.split(r"[^\w-]", requirement)[0] in _NEEDED and "extra ==" not in requirement
    ]
    return "\n".join([*lines, ""])


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
