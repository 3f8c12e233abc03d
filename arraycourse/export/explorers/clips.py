"""A clip is the unit of recording, of caching and of loading: one file of the site."""

import base64
import hashlib
import importlib.metadata
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import arraylib

_LIBRARIES = ("finufft", "matplotlib", "numpy", "pillow", "scipy")


@dataclass(frozen=True)
class Clip:
    """The frames as `control` takes each of `values`. With no control, what all frames share."""

    explorer: str
    scale: str | None
    fixed: tuple[tuple[str, Any], ...] = ()
    control: str = ""
    values: tuple[Any, ...] = ()

    @property
    def key(self) -> str:
        """Its name, which changes with anything that could change the frames."""
        return f"{library_key()}-{hashlib.sha256(repr(self).encode()).hexdigest()[:12]}"

    def script(self, recording: bytes) -> bytes:
        """The recording as a script, because a page opened from file:// may not fetch data."""
        return b'clipLoaded("%b", "%b");\n' % (self.key.encode(), base64.b64encode(recording))


@cache
def library_key() -> str:
    """A hash of the code that makes frames: arraylib, what it computes with, and the recorder."""
    digest = hashlib.sha256()
    sources = sorted(Path(arraylib.__file__).parent.rglob("*.py"))
    for path in [*sources, Path(__file__).with_name("recorder.py")]:
        digest.update(path.read_bytes())
    for name in _LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            digest.update(f"{name} {importlib.metadata.version(name)}".encode())
    return digest.hexdigest()[:8]
