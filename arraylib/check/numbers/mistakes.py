"""The values that usual mistakes give. A match may be chance, so each hint is a question."""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key
from arraylib.check.numbers.working import Working, parse, working_of
from arraylib.symbolic.language.functions import table_name

# How usual a mistake is. Of two that give the same value, the more usual is offered first.
# Rarer ones are not looked for: they would fit by chance more often than by right.
USUAL, PLAUSIBLE = range(2)
# How usual, the hint, and the formula that replaces a part. In it, `part` is that part, and x and y
# are its operands or its argument.
Change = tuple[int, str, str]
# How usual, the hint, and what the answer would be without the mistake.
Correction = tuple[int, str, NDArray]

_LEVELS = ("dB", "dBi")
_DIPOLE_DBI = 2.15  # a half-wave dipole's directivity
_LONGEST_QUOTED = 3  # characters of a part of the working, so that a hint gives no formula away
# By the first three letters of a function's name, so that sind is a sine too.
_FUNCTION_NAMES = {"sin": "a sine", "cos": "a cosine", "sqr": "a square root", "pha": "a phasor"}
_REFERENCE = "Are sine and cosine exchanged{where}? See from where the angle is measured."
_IN_DEGREES = "Did a function that takes radians get degrees{where}? Convert with np.radians."
_IN_RADIANS = "Is an angle in radians used as if it were in degrees{where}?"
_FIELD = "Did you take 10 log₁₀ of a field{where}? A ratio of fields takes 20 log₁₀."
_POWER = "Did you take 20 log₁₀ of a power{where}? A ratio of powers takes 10 log₁₀."
_NATURAL = "Did you take the natural logarithm{where}? Decibels take np.log10."
_RATIO = "Is a plain ratio used where decibels belong{where}?"
_DECIBELS = "Are decibels used as if they were a plain ratio{where}? Convert them first."
_SMALL = "Did you take the sine of an angle for the angle itself{where}? It is not small enough."
_ROUNDING = "Did you round the right way{where}? The count must be whole, and must be enough."
_CALCULATOR = "Was your calculator set to degrees, for an angle in radians{where}?"
_TWO_WAYS = "Did you convert between degrees and radians the wrong way round{where}?"
# For each function: how it is misused. In these formulas x is its argument.
_MISUSES: dict[str, list[tuple[str, str]]] = {
    "sind": [(_REFERENCE, "cosd(x)"), (_IN_DEGREES, "sin(x)"), (_SMALL, "radians(x)")],
    "cosd": [(_REFERENCE, "sind(x)"), (_IN_DEGREES, "cos(x)")],
    "tand": [(_REFERENCE, "1/tand(x)"), (_IN_DEGREES, "tan(x)")],
    "sin": [(_REFERENCE, "cos(x)"), (_CALCULATOR, "sind(x)")],
    "cos": [(_REFERENCE, "sin(x)"), (_CALCULATOR, "cosd(x)")],
    "asind": [(_REFERENCE, "acosd(x)"), (_IN_RADIANS, "asin(x)"), (_SMALL, "degrees(x)")],
    "acosd": [(_REFERENCE, "asind(x)"), (_IN_RADIANS, "acos(x)")],
    "phasor": [
        (_IN_DEGREES, "exp(j*x)"),
        ("Is the sign of the exponent wrong{where}? A lead is exp(+j…).", "phasor(-x)"),
        ("Is the j missing from the exponent{where}?", "exp(radians(x))"),
        ("Did you leave out the phase{where}? Waves add as complex numbers.", "1 + 0*x"),
    ],
    "degrees": [(_IN_RADIANS, "x"), (_TWO_WAYS, "radians(x)")],
    "radians": [("Is an angle still in degrees{where}? It must be in radians.", "x")],
    "db20": [(_FIELD, "db10(x)"), (_NATURAL, "20*log(x)"), (_RATIO, "x")],
    "db10": [(_POWER, "db20(x)"), (_NATURAL, "10*log(x)"), (_RATIO, "x")],
    "from_db20": [(_FIELD, "from_db10(x)"), (_DECIBELS, "x")],
    "from_db10": [(_POWER, "from_db20(x)"), (_DECIBELS, "x")],
    "sqrt": [("Is a square root missing{where}?", "x")],
    "ceil": [(_ROUNDING, "floor(x)"), (_ROUNDING, "x")],
    "floor": [(_ROUNDING, "ceil(x)"), (_ROUNDING, "x")],
    "abs": [
        ("Did you take the real part{where}, where the magnitude belongs?", "real(x)"),
        ("Did you forget to take the magnitude{where}?", "x"),
    ],
    "mean": [("Did you forget to divide by the number of terms{where}?", "sum(x)")],
}  # fmt: skip


def of_working(key: Key, rarest: int) -> Iterator[tuple[int, str, Any]]:
    """The rank, the hint and the result of each mistake in the working, as far as `rarest`."""
    working = working_of(key)
    hint = "Is that for the standard numbers? Run the question's folded cell to see your own."
    yield USUAL, hint, replace(working, given=key["standard"]).result()
    values = working.values()
    for step in working.steps[:-1]:
        if step.about:
            hint = f"Is that {step.about}? If so it is right, but it is not yet the answer."
            yield USUAL, hint, values[step.name]
    credible = [change for change in _changed(key) if change[0] <= rarest]
    for rank, hint, changed in sorted(credible, key=lambda change: change[0]):
        with suppress(ArithmeticError, ValueError, TypeError, LookupError):
            yield rank, hint, changed.result()


def corrections_of_form(given: NDArray, unit: str) -> Iterator[Correction]:
    """The right quantity in another unit or with another sign, which may join any other mistake."""
    if unit == "deg":
        yield USUAL, "Is that in radians? The question asks for degrees.", given * 180 / np.pi
    if unit == "rad":
        yield USUAL, "Is that in degrees? The question asks for radians.", given * np.pi / 180
    if unit in _LEVELS:
        for factor in (10, 20):
            level = factor * np.log10(given)
            yield USUAL, "Is that a plain ratio? The question asks for decibels.", level
    if unit == "ratio":
        for factor in (10, 20):
            ratio = 10 ** (given / factor)
            yield USUAL, "Is that in decibels? The question asks for a plain ratio.", ratio
        yield USUAL, "Is that a percentage? The question asks for a plain ratio.", given / 100
    yield USUAL, "Is only the sign wrong? The size fits.", -given
    hint = "Is that the complex conjugate? Check each j: 1/j is −j, and the time factor exp(+jωt)."
    yield USUAL, hint, given.conj()


def corrections(given: NDArray, unit: str) -> Iterator[Correction]:
    """The mistakes that fit any question."""
    yield from corrections_of_form(given, unit)
    if unit == "deg":
        hint = "Is that 90° minus the angle? See if it is from the axis or from broadside."
        yield USUAL, hint, 90 - given
        hint = "Is that 180° minus the angle? See from which end it is measured."
        yield USUAL, hint, 180 - given
        hint = "Is the angle measured from a direction 90° away from the one asked for?"
        for turned in (given + 90, given - 90):
            yield PLAUSIBLE, hint, turned
        for turned in (given + 180, given - 180):
            yield PLAUSIBLE, "Is the angle measured from the opposite direction?", turned
        yield PLAUSIBLE, "Is that in cycles? The question asks for degrees.", given * 360
    if unit in _LEVELS:
        yield USUAL, _FIELD.format(where=""), given * 2
        yield USUAL, _POWER.format(where=""), given / 2
        hint = "Did you use np.log? That is the natural logarithm: take log10."
        yield PLAUSIBLE, hint, given / np.log(10)
    if unit == "dBi":
        hint = "Is that relative to a half-wave dipole? dBi is relative to isotropic."
        yield PLAUSIBLE, hint, given + _DIPOLE_DBI
    if unit == "count":
        for whole in (np.floor(given.real), np.ceil(given.real)):
            yield USUAL, "The answer is a whole number. Which way must you round?", whole
    if unit == "ratio":
        yield USUAL, "Is the ratio upside down?", 1 / given
    yield PLAUSIBLE, "Have the real and imaginary parts changed places?", 1j * given.conj()
    for twice in (given * 2, given / 2):
        yield USUAL, "Could you be out by a factor of two?", twice
    if unit not in _LEVELS:  # A wrong unit adds to a level, and does not multiply it.
        # Only a plain quantity has a unit with a prefix, so elsewhere this needs more evidence.
        rank = PLAUSIBLE if unit else USUAL
        for power in (-9, -6, -3, -2, -1, 1, 2, 3, 6, 9):
            yield rank, "Is only the power of ten wrong? Check the units.", given * 10.0**power


def _changed(key: Key) -> Iterator[tuple[int, str, Working]]:
    """The working with each single mistake in it: how usual that is, the hint, and the copy."""
    working = working_of(key)
    about = {step.name: _short(step.about) for step in working.steps if step.about}
    about |= {name: f"the question's {value:g}" for name, value in working.given.items()}
    in_radians = re.sub(r"\b(sin|cos|tan)d\s*\(", r"\1(", key["working"])  # sind becomes sin
    yield USUAL, _IN_DEGREES.format(where=""), working_of(key | {"working": in_radians})
    for name, value in working.given.items():
        for rank, hint, other in _misread(value, name):
            yield rank, hint, replace(working, given={**working.given, name: other})
    for place, step in enumerate(working.steps):
        where = f", in finding {_short(step.about)}" if step.about else ""
        for node in ast.walk(step.formula):
            changes = list(_changes(node, about))
            if node is step.formula and step.about:
                changes += _of_a_step(_short(step.about))
            for rank, hint, formula in changes:
                changed = _replaced(step.formula, {node: _filled_in(formula, node)})
                yield rank, hint.replace("{where}", where), working.with_formula(place, changed)


def _short(about: str) -> str:
    """A step's comment without its unit or form: "the length", for "the length in wavelengths"."""
    return re.split(r",| in (?=\w+s\b)| as a ", about)[0]


def _misread(value: float, name: str) -> Iterator[tuple[int, str, float]]:
    """What may be used in place of a given number: how usual that is, the hint, and the value."""
    if name.endswith("count"):
        for other in (value - 1, value + 1):
            yield USUAL, f"Did you use {other:g} where {value:g} belongs?", other
    if name.endswith("_deg"):
        yield PLAUSIBLE, f"Did you measure the {value:g}° from the wrong direction?", 90 - value
        yield PLAUSIBLE, f"Did the {value:g}° get the wrong sign?", -value
        yield USUAL, f"Did you mix degrees and radians? Look at the {value:g}°.", np.radians(value)
    if name.endswith(("_cm", "_mm", "_km", "_mhz", "_ghz")):
        for power in (-3, -2, -1, 1, 2, 3):
            yield PLAUSIBLE, f"Did the {value:g} get the wrong unit?", value * 10.0**power


def _of_a_step(about: str) -> Iterator[Change]:
    """Mistakes in the whole result of the step that finds `about`."""
    yield PLAUSIBLE, f"Is {about} twice what it should be?", "2*part"
    yield PLAUSIBLE, f"Is {about} half of what it should be?", "part/2"
    yield PLAUSIBLE, f"Has {about} the wrong sign?", "-part"
    yield PLAUSIBLE, f"Did you square {about} once too often?", "part**2"


def _changes(node: ast.AST, about: Mapping[str, str]) -> Iterator[Change]:
    """The mistakes in such a part of a step. `about` says what each name stands for."""

    def called(part: ast.expr, kind: str) -> str:
        """How a hint names a part: "the wavelength", "a sine", "a factor 2" or "a factor"."""
        text = ast.unparse(part).replace("pi", "π").replace(" * ", "")
        if isinstance(part, ast.Call) and (name := _FUNCTION_NAMES.get(ast.unparse(part.func)[:3])):
            return name
        unnamed = f"a {kind} {text}" if len(text) <= _LONGEST_QUOTED else f"a {kind}"
        return about.get(ast.unparse(part)) or unnamed

    match node:
        case ast.Call(func=ast.Name(id=name), args=[_]):
            yield from ((USUAL, *misuse) for misuse in _MISUSES.get(table_name(name), []))
            if name in ("sind", "cosd", "sin", "cos"):
                for formula in (f"{name}(2*x)", f"{name}(x/2)"):
                    yield USUAL, "Is an angle doubled or halved{where}?", formula
        case ast.Constant(value=360):
            hint = "Did you mix radians with degrees{where}? One wavelength is 360°, or 2π radians."
            yield USUAL, hint, "2*pi"
            yield USUAL, "Did you count a wavelength as 180°{where}? It is 360°.", "180"
        case ast.Constant(value=180):
            yield PLAUSIBLE, "Did you take 360° where 180° belongs{where}?", "360"
        case ast.UnaryOp(op=ast.USub()):
            yield USUAL, "Is a minus sign lost{where}?", "x"
        case ast.BinOp(op=ast.Pow()):
            yield USUAL, "Is a square, or another power, missing{where}?", "x"
            yield PLAUSIBLE, "Did you multiply by an exponent{where}? Use **.", "x*y"
        case ast.BinOp(op=ast.Add() | ast.Sub() as sign, left=left, right=right):
            swapped, rest = ("x - y", "y") if isinstance(sign, ast.Add) else ("x + y", "-y")
            yield USUAL, f"Has {called(right, 'term')} the wrong sign{{where}}?", swapped
            yield PLAUSIBLE, f"Is {called(right, 'term')} missing{{where}}?", "x"
            yield PLAUSIBLE, f"Is {called(left, 'term')} missing{{where}}?", rest
        case ast.BinOp(op=ast.Mult(), left=left, right=right):
            first, second = called(left, "factor"), called(right, "factor")
            yield PLAUSIBLE, f"Is {first} missing{{where}}?", "y"
            yield PLAUSIBLE, f"Is {second} missing{{where}}?", "x"
        case ast.BinOp(op=ast.Div(), right=right):
            divisor = called(right, "factor")
            yield PLAUSIBLE, f"Did you forget to divide by {divisor}{{where}}?", "x"
            yield PLAUSIBLE, f"Did you multiply by {divisor}{{where}}, instead of dividing?", "x*y"
            yield PLAUSIBLE, "Is a fraction upside down{where}?", "1/part"


def _filled_in(formula: str, part: ast.AST) -> ast.expr:
    """The tree of a change's formula, with the part and its operands in place of their names."""
    children = part.args if isinstance(part, ast.Call) else ast.iter_child_nodes(part)
    operands = [child for child in children if isinstance(child, ast.expr)]
    meanings = dict(zip("xy", operands, strict=False), part=part)
    tree = parse(formula)[0].formula
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    return _replaced(tree, {name: meanings.get(name.id, name) for name in names})


def _replaced(tree: Any, changes: Mapping[Any, ast.AST]) -> Any:
    """A copy of the tree, or of a list of trees, with those nodes replaced."""
    if isinstance(tree, list):
        return [_replaced(each, changes) for each in tree]
    if isinstance(tree, ast.AST) and tree not in changes:
        return type(tree)(*(_replaced(part, changes) for _, part in ast.iter_fields(tree)))
    return changes.get(tree, tree)
