"""Stored results of a full-wave solver, to set beside the models of the lessons."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from .tabulated import TabulatedElement

__all__ = ["EmbeddedArray", "SolvedArray", "embedded_dipoles", "solved_dipoles", "solved_yagi"]

_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True, eq=False)
class SolvedArray:
    """The gain on the cut θ = 90° at azimuths `phi`, and the feed currents in amperes.

    >>> solved_dipoles(4, 0).currents.shape
    (4,)
    """

    solver: str
    peak_gain_dbi: float
    phi: np.ndarray = field(repr=False)
    gain_dbi: np.ndarray = field(repr=False)
    currents: np.ndarray = field(repr=False)


def solved_dipoles(n: int, scan_deg: float) -> SolvedArray:
    """n half-wave dipoles of radius 10⁻⁴ λ, parallel to z, along x at λ/2, as NEC-2 solves them.

    The 1 V feeds are phased for θ = 90°, φ = 90° − scan. `phi` runs from −π to π in steps of 0.5°.

    Args:
        n: 4 or 8 dipoles.
        scan_deg: 0, 30 or 45, from broadside.

    Returns:
        A `SolvedArray`: gains in dBi, angles in radians and currents in amperes.

    >>> solved_dipoles(8, 30).peak_gain_dbi
    11.53
    """
    stored = _stored_dipoles()
    for case in stored["cases"]:
        if (case["n"], case["scan_deg"]) == (n, scan_deg):
            return _solved(stored["solver"], case)
    choices = ", ".join(f"({case['n']}, {case['scan_deg']})" for case in stored["cases"])
    raise ValueError(f"nothing is stored for (n, scan_deg) = ({n}, {scan_deg}): choose {choices}")


def solved_yagi() -> SolvedArray:
    """A Yagi–Uda antenna as NEC-2 solves it, with 1 V on the middle wire and the others shorted.

    The wires are 0.51, 0.48 and 0.44 λ long, of radius 10⁻⁴ λ, parallel to z at x = −0.2, 0, 0.2 λ.

    Returns:
        A `SolvedArray`, as for `solved_dipoles`.

    >>> solved_yagi().peak_gain_dbi
    7.16
    """
    stored = _stored_dipoles()
    return _solved(stored["solver"], stored["yagi"])


def _stored_dipoles() -> dict:
    return json.loads((_DATA / "dipoles.json").read_text(encoding="utf-8"))


def _solved(solver: str, case: dict) -> SolvedArray:
    half = np.array(case["gain_dbi"])  # φ from 0 to π; the other half is its mirror image
    gain = np.concatenate([half[:0:-1], half])
    phi = np.linspace(-np.pi, np.pi, len(gain))
    return SolvedArray(solver, float(gain.max()), phi, gain, np.array(case["currents"]) @ [1, 1j])


@dataclass(frozen=True, eq=False, repr=False)
class EmbeddedArray:
    """What a solver reports of an array with 50 Ω ports. Each pattern's |F|² is a realised gain.

    Attributes:
        positions: Of the N elements, in wavelengths.
        patterns: The embedded patterns, with their phases referred to the solver's origin.
        s: The S-parameters, (N, N).
        isolated_file: The pattern of element 0 with no neighbours, for `read_pattern`.
        theta: Angles in the plane φ = 0.
        gain_dbi: For each scan in degrees, the solver's own realised gain at those angles.
        impedances: For each scan in degrees, the solver's own active impedances.
    """

    positions: np.ndarray
    patterns: tuple[TabulatedElement, ...]
    s: np.ndarray
    isolated_file: Path
    theta: np.ndarray
    gain_dbi: dict[int, np.ndarray]
    impedances: dict[int, np.ndarray]


def embedded_dipoles() -> EmbeddedArray:
    """Eight dipoles along x at λ/2, parallel to y and λ/4 over ground, as NEC-2 solves them.

    They are 0.46 λ long, of radius 10⁻³ λ. The whole row is solved for scans of 0, 30 and 60°.

    Returns:
        An `EmbeddedArray`: positions in wavelengths, gains in dBi and impedances in ohms.

    >>> embedded_dipoles().s.shape
    (8, 8)
    """
    with np.load(_DATA / "embedded.npz") as stored:
        scans = stored["scans_deg"].tolist()
        return EmbeddedArray(
            stored["positions"],
            _embedded_patterns(),
            stored["s"],
            _DATA / "isolated.csv",
            np.radians(np.arange(-89, 90)),
            dict(zip(scans, 10 * np.log10(stored["gains"].astype(float)), strict=True)),
            dict(zip(scans, stored["impedances"], strict=True)),
        )


@cache
def _embedded_patterns() -> tuple[TabulatedElement, ...]:
    with np.load(_DATA / "embedded.npz") as stored:
        half = stored["fields"]  # φ from 0 to π. In the other half, F_θ is reversed.
    fields = np.concatenate([half, half[..., -2:0:-1] * np.array([-1, 1])[:, None, None]], axis=-1)
    theta, phi = np.radians(np.arange(0, 91, 5)), np.radians(np.arange(0, 360, 5))
    return tuple(TabulatedElement(theta, phi, *field) for field in fields)
