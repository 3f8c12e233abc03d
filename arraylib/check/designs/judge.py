"""The key of a design question, and the verdict on an array."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

import arraylib as al
from arraylib.check.designs import diagnosis, scan
from arraylib.check.designs.measures import MEASURES, NO_LIMIT, Beam
from arraylib.check.keys import Key
from arraylib.check.verdict import BadQuestion, Verdict, wrong

Bounds = tuple[float | None, float | None]
# What is required, what the design achieves, and the hint if that falls short.
Finding = tuple[str, str, str]

# A larger design takes too long to measure, and mostly has its positions in the wrong unit.
_MOST_ELEMENTS = 4096
_LARGEST_SPAN = {1: 500, 2: 40, 3: 20}  # wavelengths, by the number of axes that the array may use
_ON_AXIS = 1e-6  # wavelengths: the rounding of a position that was computed
_MOST_FURTHER_HINTS = 2  # beside the first, since one cause often breaks many limits
_OF_THE_HARDWARE = ("elements", "spacing", "length", "amplitude_range_db")  # judged as it is built
_USUALLY_TOO_LOW = ("directivity_dbi", "right_hand_db")  # the other measures are usually too high
_LAYOUTS = {"x": "on the x axis", "y": "on the y axis", "z": "on the z axis"}
_LAYOUTS |= {"xy": "in the xy-plane", "xyz": "anywhere"}


def make_key(
    element: al.Element | None,
    along: str,
    turned: bool,
    limits: Mapping[str, Bounds] | None,
    mask: Sequence[tuple[float, float, float | None, float | None]],
    horizon: bool,
    beam_deg: tuple[float, float] | None,
    steer_deg: Sequence[Sequence[float]],
    scan_deg: tuple[float, float] | None,
    mistakes: Mapping,  # passed to every kind of question, and unused here
    **conditions: Any,
) -> Key:
    """The specification as plain data. The `conditions` are `band`, `bits` and `failed`."""
    element = element or al.Isotropic()
    limits = limits or {}
    conditions["band"] = list(conditions["band"])
    if not isinstance(element, al.Isotropic | al.ShortDipole | al.Dipole | al.CosineElement):
        raise BadQuestion("element= must be an Isotropic, ShortDipole, Dipole or CosineElement.")
    if along not in _LAYOUTS:
        raise BadQuestion(f"along= must be one of {list(_LAYOUTS)}.")
    if unknown := set(limits) - set(MEASURES):
        raise BadQuestion(f"No limit is called {unknown.pop()!r}. Choose from {list(MEASURES)}.")
    if not limits and not mask:
        raise BadQuestion("Give limits= or a mask=, or every array will pass.")
    rows = [(bounds, 2) for bounds in limits.values()] + [(segment, 4) for segment in mask]
    if not all(isinstance(row, tuple | list) and len(row) == size for row, size in rows):
        raise BadQuestion("A limit is (least, most), and a mask a list of (from, to, least, most).")
    if "sidelobe_db" in limits and along not in ("z", "x", "xy"):
        raise BadQuestion('sidelobe_db needs along="z", "x" or "xy". Elsewhere, use a mask.')
    if scan_deg is not None:
        scan.require_range(scan_deg, along)
        steer_deg = [*steer_deg, *scan.regular_directions(scan_deg)]
    if "beam_level_db" in limits and not (beam_deg or steer_deg):
        raise BadQuestion(
            "beam_level_db needs a direction: give beam_deg=, steer_deg= or scan_deg=."
        )
    if any(conditions.values()) and not steer_deg:
        raise BadQuestion("band=, bits= and failed= need steering: give steer_deg= or scan_deg=.")
    # Without conditions, the key can be read by the first release too.
    key: Key = {"conditions": conditions} if any(conditions.values()) else {}
    if scan_deg is not None:
        key["scan_deg"] = [float(angle) for angle in scan_deg]
    return key | {
        "element": [type(element).__name__, asdict(element)],
        "along": along,
        "turned": turned,
        "limits": {name: list(bounds) for name, bounds in limits.items()},
        "mask": [list(segment) for segment in mask],
        "horizon": horizon,
        "beam_deg": beam_deg,
        "steer_deg": list(steer_deg),
    }


def judge(answer: Any, key: Key) -> Verdict:
    """Correct if the array meets every requirement. The verdict has a row for each."""
    if not isinstance(answer, al.Array):
        return wrong("The answer should be an array, such as al.linear_array(...) returns.")
    span = np.ptp(answer.positions, axis=0).max()
    if len(answer) > _MOST_ELEMENTS or span > _LARGEST_SPAN[len(key["along"])]:
        return wrong("The array is far too large to check. Positions are in wavelengths.")
    if hint := _hardware_fault(answer, key):
        return wrong(hint)

    beams = _beams(answer, key)
    findings = _findings(answer, beams, key)
    hints = list(dict.fromkeys(hint for _, _, hint in findings if hint))
    if hints and (cause := _sign_fault(answer, key) or diagnosis.of_the_feed(answer, beams, key)):
        hints = [cause]
    return Verdict(
        "wrong" if hints else "correct",
        hints[0] if hints else "",
        "\n".join(hints[1:][:_MOST_FURTHER_HINTS]),
        table=tuple((wanted, found, not hint) for wanted, found, hint in findings),
        picture=(beams, key),
    )


def _findings(array: al.Array, beams: list[Beam], key: Key) -> list[Finding]:
    return [*_limit_findings(array, beams, key), *_mask_findings(array, beams, key)]


def _sign_fault(array: al.Array, key: Key) -> str:
    """The hint for a design that would pass with the opposite phases. Else empty."""
    if key["steer_deg"] or np.allclose(array.weights.imag, 0) or key["turned"]:
        return ""
    opposite = array.replace(weights=array.weights.conj())
    if any(hint for _, _, hint in _findings(opposite, _beams(opposite, key), key)):
        return ""
    return (
        "The pattern does not point the right way. Check the sign of the phases, and their order."
    )


def _hardware_fault(array: al.Array, key: Key) -> str:
    """The hint for a wrong element, ground, rotation or layout. Else empty."""
    name, settings = key["element"]
    fixed = {k: v for k, v in settings.items() if not (k == "axis" and key["turned"])}
    if type(array.element) is not getattr(al, name) or any(
        getattr(array.element, setting) != value for setting, value in fixed.items()
    ):
        arguments = ", ".join(f"{k}={v!r}" for k, v in sorted(fixed.items()))
        return f"Use the element that the question names: element=al.{name}({arguments})."
    if array.ground:
        return "The array stands in free space in this question, not over ground."
    if not key["turned"] and not np.allclose(array.rotations, np.eye(3)):
        return "The elements may not be rotated in this question."
    off_limits = [axis not in key["along"] for axis in "xyz"]
    if np.ptp(array.positions, axis=0)[off_limits].max(initial=0) > _ON_AXIS:
        return f"The elements must lie {_LAYOUTS[key['along']]}."
    return ""


def _beams(array: al.Array, key: Key) -> list[Beam]:
    """Every beam that must meet the specification: one for each direction and frequency."""
    beam = Beam(array, direction=None, along=key["along"], horizon=key["horizon"])
    if key["steer_deg"]:
        beams = [each for degrees in key["steer_deg"] for each in _steered(beam, degrees, key)]
        return beams + _worst_of_the_scan(beam, beams, key)
    if key["beam_deg"]:
        theta, phi = key["beam_deg"]
        beam.direction = theta * al.deg, phi * al.deg
    return [beam]


def _worst_of_the_scan(beam: Beam, regular: list[Beam], key: Key) -> list[Beam]:
    """The beams between the regular ones that have the highest lobes, if a range is to be met."""
    _, ceiling = key["limits"].get("sidelobe_db", NO_LIMIT)
    if "scan_deg" not in key or ceiling is None:
        return []
    sidelobe = MEASURES["sidelobe_db"]
    if round(max(map(sidelobe.of, regular)), sidelobe.decimals) > ceiling:
        return []  # It has failed already.
    conditions = key.get("conditions", {})
    array = _with_failure(beam.array) if conditions.get("failed") else beam.array
    return [
        each
        for ratio in conditions.get("band") or [1]
        for degrees in scan.worst_directions(array, key["scan_deg"], ratio, conditions.get("bits"))
        for each in _steered(beam, degrees, key)
    ]


def _with_failure(array: al.Array) -> al.Array:
    """The array with its strongest element off: of equal ones, that nearest the centre."""
    distances = np.linalg.norm(array.positions - array.positions.mean(axis=0), axis=1)
    amplitudes = np.abs(array.weights) / np.abs(array.weights).max()
    dead = np.lexsort((distances.round(6), -amplitudes.round(6)))[0]
    return array.replace(weights=array.weights * (np.arange(len(array)) != dead))


def _steered(beam: Beam, degrees: Sequence[float], key: Key) -> Iterator[Beam]:
    """The beam at each frequency, as the array's hardware would steer it to (θ, φ)."""
    conditions = key.get("conditions", {})  # absent unless band, bits or failed is set
    array = _with_failure(beam.array) if conditions.get("failed") else beam.array
    direction = (degrees[0] * al.deg, degrees[1] * al.deg)
    steered = al.steer(array, *direction)
    if conditions.get("bits"):
        steered = al.quantise_phase(steered, conditions["bits"])
    words = f", steered to ({degrees[0]:.3g}°, {degrees[1]:.3g}°)".replace("-", "−")
    for ratio in conditions.get("band") or [1]:  # with no band, the design frequency alone
        at = "" if ratio == 1 else f", at {ratio:.3g} times the design frequency"
        scaled = steered.replace(positions=steered.positions * ratio)
        yield replace(beam, array=scaled, direction=direction, condition=words + at)


def _limit_findings(array: al.Array, beams: list[Beam], key: Key) -> Iterator[Finding]:
    """For each limit, how the worst beam fares or, for a limit on hardware, the unsteered array."""
    for name, measure in MEASURES.items():
        if name in key["limits"]:
            judged = [replace(beams[0], array=array)] if name in _OF_THE_HARDWARE else beams
            values = np.round([measure.of(beam) for beam in judged], measure.decimals)
            wanted, found, side = _compare(values, key["limits"][name], measure.unit)
            hint = {"low": measure.too_low, "high": measure.too_high}.get(side, "")  # "" if met
            worst = judged[values.argmin() if side == "low" else values.argmax()]
            if side == ("low" if name in _USUALLY_TOO_LOW else "high"):
                hint = diagnosis.of_a_limit(name, array, worst, key) or hint
            if side and name not in _OF_THE_HARDWARE:
                found += worst.condition
            yield f"{measure.label}: {wanted}", found, hint


def _mask_findings(array: al.Array, beams: list[Beam], key: Key) -> Iterator[Finding]:
    """For each segment of the mask, how the levels of all the beams fare."""
    angle = "φ" if key["horizon"] else "θ"
    for start, stop, *bounds in key["mask"]:
        levels = np.concatenate([beam.cut(start, stop)[1] for beam in beams]).round(1)
        place = f"at {angle} = {start:g}°"
        if stop != start:
            place = f"between {angle} = {start:g}° and {stop:g}°"
        wanted, found, side = _compare(levels, bounds, " dB")
        hint = ""
        if side:
            cure = diagnosis.of_a_mask(array, beams[0], [start, stop, *bounds], side, key)
            hint = f"The pattern is too {side} {place}. {cure}"
        yield f"Level {place}: {wanted}", found, hint


def _compare(values: np.ndarray, bounds: Sequence[float | None], unit: str) -> tuple[str, str, str]:
    """The bounds and the worst values in words, and the fault: "low", "high", or "" for none."""

    def words(*numbers: float) -> str:
        """Such as "−3 to 0 dB". Equal ends are given once, and the format's z makes −0 into 0."""
        ends = dict.fromkeys(f"{number:zg}".replace("-", "−") for number in numbers)
        return " to ".join(ends).replace("inf", "∞") + unit

    least, most = bounds
    lowest, highest = values.min(), values.max()
    if least is not None and most is not None:
        wanted, found = words(least, most), words(lowest, highest)
    elif least is not None:
        wanted, found = f"at least {words(least)}", words(lowest)
    else:
        wanted, found = f"at most {words(np.inf if most is None else most)}", words(highest)
    if least is not None and not lowest >= least:  # so written that nan fails
        return wanted, found, "low"
    return wanted, found, "high" if most is not None and not highest <= most else ""
