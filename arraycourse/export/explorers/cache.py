"""Keeps recordings between exports. A cache that is damaged or read-only only costs time."""

import gzip
import os
import time
import zlib
from contextlib import suppress
from pathlib import Path

import platformdirs

from arraycourse.atomic_write import write_atomically
from arraycourse.export.explorers.clips import Clip, library_key

_SUFFIX = ".clip.gz"
_KEEP_OTHERS_S = 7 * 24 * 3600  # A week: two installations may take turns.


def read(clip: Clip) -> bytes:
    """The clip's recording, or b"" if there is no sound one."""
    with suppress(OSError, EOFError, zlib.error):
        recording = (_folder() / f"{clip.key}{_SUFFIX}").read_bytes()
        if gzip.decompress(recording):  # This tests its checksum.
            return recording
    return b""


def write(clip: Clip, recording: bytes) -> None:
    with suppress(OSError):
        write_atomically(_folder() / f"{clip.key}{_SUFFIX}", recording)


def prune() -> None:
    """Remove other versions' clips, unless they are recent."""
    with suppress(OSError):
        for path in _folder().glob(f"*{_SUFFIX}"):
            old = path.stat().st_mtime < time.time() - _KEEP_OTHERS_S
            if old and not path.name.startswith(library_key()):
                path.unlink()


def _folder() -> Path:
    usual = platformdirs.user_cache_dir("antenna-arrays", appauthor=False)
    return Path(os.environ.get("ARRAYCOURSE_CACHE") or usual).expanduser() / "frames"
