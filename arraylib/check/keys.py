"""The key of a question: plain data that is enough to judge an answer, and its sealed form.

Format 1 is "1:" and then, in URL-safe Base64, the first 8 bytes of the SHA-256 of the key's
JSON, followed by that JSON masked with SHAKE-256 of those bytes. This stops reading, not
decoding. Formats 2 and 3 are sealed in the same way, and mark a key that a reader of an earlier
format would misjudge. Students keep notebooks that hold keys, so a field never changes its meaning.
"""

import base64
import hashlib
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arraylib.check.verdict import BadQuestion

Key = dict[str, Any]

# The fields that each format brought.
_NEW_FIELDS = {
    2: {"versions", "working", "probes", "start", "of", "conditions"},
    3: {"also", "scan_deg", "show_working", "letters"},
}
_NEWEST_FORMAT = max(_NEW_FIELDS)
_DIGEST_BYTES = 8
_DIGITS = 7  # kept of a computed value: finer than any tolerance, and the same on every platform
_NOISE = 1e-12  # of the largest value: anything smaller is the rounding of a zero


def seal(key: Key) -> str:
    """The key as text for a student's copy, in the earliest format that can hold it."""
    text = json.dumps(key, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()
    digest = _digest(text)
    fields = set(key).union(*key.get("versions", ()))
    needed = max((number for number, new in _NEW_FIELDS.items() if new & fields), default=1)
    return f"{needed}:{base64.urlsafe_b64encode(digest + _mask(text, digest)).decode()}"


def unseal(sealed: str) -> Key:
    """The key that `seal` was given. Raises ValueError, with what the student should do."""
    version, _, body = str(sealed).partition(":")
    if version.isdecimal() and int(version) > _NEWEST_FORMAT:
        raise ValueError("This exercise is newer than your copy of the course: update it.")
    try:
        raw = base64.urlsafe_b64decode(body)
    except ValueError:
        raw = b""  # fails the test of the digest below
    digest = raw[:_DIGEST_BYTES]
    text = _mask(raw[_DIGEST_BYTES:], digest)
    if _digest(text) != digest:
        raise ValueError("This check cell was changed: copy it from a fresh exercise.")
    return json.loads(text)


def in_versions(question: str, heading: str, keys: list[Key]) -> Key:
    """One key for all the versions of a question. Each after the first holds only what differs."""
    changes = [{field: key[field] for field in key if key[field] != keys[0][field]} for key in keys]
    return {"question": question, "heading": heading, "versions": [keys[0], *changes[1:]]}


def version_of(key: Key, version: int) -> Key:
    """One version's key, out of what `in_versions` made."""
    return key["versions"][0] | key["versions"][version]


def _digest(text: bytes) -> bytes:
    return hashlib.sha256(text).digest()[:_DIGEST_BYTES]


def _mask(data: bytes, seed: bytes) -> bytes:
    """The data scrambled by the seed. Doing so twice gives it back."""
    stream = hashlib.shake_256(seed).digest(len(data))
    return bytes(a ^ b for a, b in zip(data, stream, strict=True))


def pack(values: ArrayLike) -> Key:
    """An array as JSON data, exactly."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":  # bool, integer, unsigned, float, complex
        raise BadQuestion(f"Expected numbers or an array of them, not {values!r}.")
    packed = {"re": array.real.tolist()}
    if array.dtype.kind == "c":
        packed["im"] = array.imag.tolist()
    return packed


def pack_rounded(values: ArrayLike) -> Key:
    """Computed values as JSON data, without the last digits that differ between platforms."""
    array = np.asarray(values, dtype=complex)
    size = np.where(np.isfinite(array), np.abs(array), 0)
    noise = np.maximum(size * 10.0**-_DIGITS, size.max(initial=0) * _NOISE)

    def rounded(part: NDArray) -> NDArray:
        part = np.where(np.abs(part) <= noise, 0.0, part)
        # In two steps, so that an exact 1.1044815 goes the same way whatever its last bit.
        steady = [float(f"{x:.{_DIGITS + 4}g}") for x in part.flat]
        return np.reshape([float(f"{x:.{_DIGITS}g}") for x in steady], part.shape)

    real, imaginary = rounded(array.real), rounded(array.imag)
    return pack(real + 1j * imaginary if np.nan_to_num(imaginary).any() else real)


def unpack(packed: Key) -> NDArray:
    """The array that `pack` was given."""
    real = np.array(packed["re"])
    return real + 1j * np.array(packed["im"]) if "im" in packed else real
