"""Writing a file so that an interruption leaves the old one or the new one, never a part."""

import os
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8, with its line ends unchanged. Missing folders are made."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not named after the file, whose name may already be as long as the system allows.
    partial = path.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        partial.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
