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


class Cache:
    def __init__(self) -> None:
        chosen = os.environ.get("ARRAYCOURSE_CACHE")
        usual = platformdirs.user_cache_dir("antenna-arrays", appauthor=False)
        self._folder = Path(chosen or usual).expanduser() / "frames"

    def read(self, clip: Clip) -> bytes | None:
        with suppress(OSError, EOFError, zlib.error):
            recording = self._path(clip).read_bytes()
            if gzip.decompress(recording):  # This tests its checksum.
                return recording
        return None

    def write(self, clip: Clip, recording: bytes) -> None:
        with suppress(OSError):
            write_atomically(self._path(clip), recording)

    def prune(self) -> None:
        """Remove other versions' clips, unless they are recent."""
        with suppress(OSError):
            for path in self._folder.glob(f"*{_SUFFIX}"):
                old = path.stat().st_mtime < time.time() - _KEEP_OTHERS_S
                if old and not path.name.startswith(library_key()):
                    path.unlink()

    def _path(self, clip: Clip) -> Path:
        return self._folder / f"{clip.key}{_SUFFIX}"
