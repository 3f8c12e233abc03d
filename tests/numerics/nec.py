"""Run nec2c on straight, centre-fed wires."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

NEC = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "solve_dipoles.py"))
needs_nec = pytest.mark.skipif(
    not shutil.which("nec2c"), reason="the program nec2c is not installed"
)
SPHERE = "RP 0 37 72 1000 0 0 5 5"


def report(centres, spans, voltages, *cards, ground=False, radius=1e-4, sweep=1):
    """Each wire runs from centre − span/2 to centre + span/2. One of 0 V has no source."""
    deck = ["CM wires", "CE"]
    for tag, (centre, span) in enumerate(zip(np.array(centres), np.array(spans), strict=True), 1):
        ends = " ".join(f"{x:.6f}" for x in (*(centre - span / 2), *(centre + span / 2)))
        deck.append(f"GW {tag} 21 {ends} {radius}")
    deck += ["GE 1", "GN 1"] if ground else ["GE 0"]
    deck.append(f"FR 0 {sweep} 0 0 299.8 10")
    deck += [card for card in cards if card.startswith("LD")]
    for tag, volts in enumerate(np.array(voltages, complex), 1):
        deck += [f"EX 0 {tag} 11 0 {volts.real:.12f} {volts.imag:.12f}"] * bool(volts)
    return NEC["run"]([*deck, *([card for card in cards if card.startswith("RP")] or [SPHERE])])


def solved(centres, spans, voltages, *cards, **options):
    return NEC["parsed"](
        report(centres, spans, voltages, *cards, **options), np.count_nonzero(voltages)
    )


def mismatch(field, solution):
    """The largest difference between two vector fields at the best common factor, over the peak."""
    ours, theirs = np.ravel(field), np.append(solution.e_theta, solution.e_phi)
    return (
        abs(ours * np.vdot(ours, theirs) / np.vdot(ours, ours) - theirs).max() / abs(theirs).max()
    )
