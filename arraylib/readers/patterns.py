"""An element from a solver's or a range's file."""

import os
import re

import numpy as np

from .. import _checks
from ..tabulated import TabulatedElement
from .columns import column_samples
from .samples import on_grid
from .solvers import ffd_samples, is_ffd, is_nec, nec_samples
from .text import Text

MOST_MEGABYTES = 200
_SYMBOLS = "(?:r?[EFGH])?[θφΘΦ]|[°º]|[µμ]V"  # by which a code page is recognised
_FULL_TURN = 360.1  # degrees, with room for radians that were rounded
_HEAD_LINES = 100  # within which one of these formats shows itself
_OTHER_FORMATS = {
    r"// CST Farfield Source": "it is a CST source file (.ffs): export the far-field plot as ASCII",
    r"GW[ ,\t]+\d": "it is NEC-2's input: run the solver, and read its output",
}


def read_pattern(
    path: str | os.PathLike[str], frequency_hz: float | None = None
) -> TabulatedElement:
    """The element whose pattern is in CST's text export, an HFSS .ffd, NEC-2's output or a CSV.

    The content tells the format. A CSV's header names the columns theta and phi, in degrees, and
    the field as re_theta, im_theta, re_phi, im_phi, as magnitudes and phases, or as a gain.
    The field keeps the file's scale, in volts if it names a unit and as a root if it is a gain.
    The phase stays referred to the solver's origin: see `TabulatedElement.centred_on`.

    Args:
        path: The file, of at most 200 MB.
        frequency_hz: Which pattern to read, from a file that holds several frequencies.

    Returns:
        A `TabulatedElement`.

    >>> patch = read_pattern("patch.ffd", 3.5e9)  # doctest: +SKIP
    """
    if frequency_hz is not None:
        frequency_hz = _checks.positive("frequency_hz", frequency_hz)
    text = Text(path, MOST_MEGABYTES, _SYMBOLS)
    for line in text.lines[:_HEAD_LINES]:
        for start, cause in _OTHER_FORMATS.items():
            if re.match(start, line.text):
                raise text.error(cause, line.number)
    if is_nec(text):
        samples = nec_samples(text, frequency_hz)
    elif is_ffd(text):
        samples = ffd_samples(text, frequency_hz)
    else:
        samples = column_samples(text, frequency_hz)
    if (is_wild := np.maximum(np.abs(samples.theta), np.abs(samples.phi)) > _FULL_TURN).any():
        raise text.error("an angle is beyond ±360°", samples.lines[is_wild.argmax()])
    theta, phi, fields = on_grid(text, samples)
    try:
        element = TabulatedElement(np.radians(theta), np.radians(phi), *fields)
    except ValueError as refusal:
        raise text.error(str(refusal), samples.lines[0]) from None
    if len(phi) == 1:
        _checks.warn(
            f"{text.name} holds only the cut φ = {phi[0]:g}°, so the pattern is taken to be the "
            "same at every φ. If it is not, export the whole sphere"
        )
    return element
