"""Moves a real explorer and keeps what it would send to the browser. clips.js unpacks it."""

import base64
import gzip
import json
import re
import sys
from functools import lru_cache
from typing import Any

import numpy as np

from arraycourse.export.explorers.clips import Clip
from arraylib import explore
from arraylib.explore.base.remote import Remote

#: A solid's radius is kept to this many levels, each under a pixel.
_LEVELS = 500
#: The points of an SVG line that is long enough to gain from being written as steps.
_POLYLINE = re.compile(r'(?<=[" \d]M)-?\d+(?: -?\d+){15,}(?=[M"])')


def record(clip: Clip) -> bytes:
    """The clip as compressed JSON."""
    remote = _remote(clip.explorer, clip.scale)
    if clip.control:
        content = _sweep(remote, clip)
    else:
        content = {"traits": remote.fixed_parts(), "holds": remote.held_curves()}
    text = json.dumps(content, separators=(",", ":"), allow_nan=False, default=_for_json)
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


@lru_cache(maxsize=2)  # Clips come sorted by explorer, and each has two scales.
def _remote(name: str, scale: str | None) -> Remote:
    start = {"scale": scale} if scale else {}
    return Remote(getattr(explore, name)(**start))


def _sweep(remote: Remote, clip: Clip) -> dict[str, Any]:
    """The clip's frames, in which each layer and each solid is a place in a list of "parts"."""
    # Refused values leave the last picture standing, which must not be another clip's.
    remote.reset()
    parts: dict[str, int] = {}  # Most layers stay the same from frame to frame.
    frames = []
    for value in clip.values:
        values = dict(clip.fixed) | {clip.control: value}
        try:
            remote.move(values)
        except Exception as error:  # One bad position must not cost the course its site.
            print(f"\n{clip.explorer} fails at {values}: {error!r}", file=sys.stderr)
            remote.show_warning("The explorer could not compute this position.")
        frame = remote.frame()
        frame["layers"] = [parts.setdefault(svg, len(parts)) for svg in frame["layers"]]
        frame["solids"] = [
            shape | {"radius": parts.setdefault(_rises(shape["radius"]), len(parts))}
            for shape in frame["solids"]
        ]
        frames.append(frame)
    relative = [_POLYLINE.sub(_as_steps, part) for part in parts]
    return {"frames": frames, "parts": relative, "levels": _LEVELS}


def _rises(radius: bytes) -> str:
    """A solid's radii as JSON, each in levels less the one before: small numbers compress well."""
    levels = np.rint(_LEVELS * np.nan_to_num(np.frombuffer(radius, "<f4"))).astype(int)
    return json.dumps(np.diff(levels, prepend=0).tolist(), separators=(",", ":"))


def _as_steps(found: re.Match[str]) -> str:
    """The same line in SVG's relative form, whose small numbers compress well too."""
    points = np.array(found[0].split(), dtype=np.int64).reshape(-1, 2)
    steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist()))
    return f"{points[0, 0]} {points[0, 1]}l{steps}"


def _for_json(value: Any) -> Any:
    return base64.b64encode(value).decode() if isinstance(value, bytes) else value.tolist()
