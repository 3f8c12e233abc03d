"""A number's working, as named steps, so that it can be redone with other numbers or a slip."""

import ast
import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import arraylib as al
from arraylib.check.verdict import BadQuestion

#: What a working may use besides its own names. Keys hold workings, so none is ever removed.
NAMES: dict[str, Any] = {
    **{
        name: getattr(np, name)
        for name in ["sin", "cos", "tan", "sinc", "cosh", "exp", "sqrt", "log", "log10"]
    },
    **{
        name: getattr(np, name)
        for name in ["abs", "sum", "mean", "ceil", "floor", "round", "real", "conj"]
    },
    **{
        name: getattr(np, name) for name in ["array", "arange", "degrees", "radians", "hypot", "pi"]
    },
    "asin": np.arcsin,
    "acos": np.arccos,
    "acosh": np.arccosh,
    "sind": lambda angle: np.sin(np.radians(angle)),
    "cosd": lambda angle: np.cos(np.radians(angle)),
    "tand": lambda angle: np.tan(np.radians(angle)),
    "asind": lambda x: np.degrees(np.arcsin(x)),
    "acosd": lambda x: np.degrees(np.arccos(x)),
    "atand": lambda x: np.degrees(np.arctan(x)),
    "atan2d": lambda y, x: np.degrees(np.arctan2(y, x)),
    "phasor": lambda angle: np.exp(1j * np.radians(angle)),
    "db10": lambda ratio: 10 * np.log10(ratio),
    "db20": lambda ratio: 20 * np.log10(ratio),
    "from_db10": lambda level: 10 ** (level / 10),
    "from_db20": lambda level: 10 ** (level / 20),
    "c": 299_792_458,
    "j": 1j,
    "np": np,
    "al": al,
}


@dataclass(frozen=True)
class Step:
    name: str
    formula: ast.expr
    about: str  # its comment, such as "the wavelength"


@dataclass(frozen=True)
class Working:
    """The last step is the answer."""

    steps: tuple[Step, ...]
    given: Mapping[str, float]

    def values(self) -> dict[str, Any]:
        names = {**NAMES, **self.given}
        for step in self.steps:
            names[step.name] = eval(_compiled(step.formula), names)
        return {step.name: names[step.name] for step in self.steps}

    def result(self) -> Any:
        return self.values()[self.steps[-1].name]

    def with_formula(self, place: int, formula: ast.expr) -> "Working":
        steps = list(self.steps)
        steps[place] = replace(steps[place], formula=formula)
        return replace(self, steps=tuple(steps))

    def with_mistake(self, text: str) -> "Working":
        """`name = …` replaces that step or given number. A bare formula is the final answer."""
        working = self
        for step in parse(text.replace("; ", "\n")):
            names = [each.name for each in working.steps]
            if step.name in names:
                working = working.with_formula(names.index(step.name), step.formula)
            elif step.name in self.given:
                working = replace(working, steps=(step, *working.steps))
            elif step.name:
                raise BadQuestion(f"In {text!r}, {step.name} is no step and no given number.")
            else:
                working = replace(working, steps=(*working.steps, step))
        return working


def is_working(expected: object) -> bool:
    return isinstance(expected, str) and "=" in expected


@functools.cache
def parse(text: str) -> tuple[Step, ...]:
    steps = []
    for line in filter(None, map(str.strip, text.splitlines())):
        try:
            (statement,) = ast.parse(line).body
        except (SyntaxError, ValueError):
            raise BadQuestion(f"Write each step on one line, as name = formula: {line!r}") from None
        about = line.partition("#")[2].strip()
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=formula):
                steps.append(Step(name, formula, about))
            case ast.Expr(value=formula):
                steps.append(Step("", formula, about))
            case _:
                raise BadQuestion(f"Write each step as name = formula, not {line!r}.")
    return tuple(steps)


@functools.lru_cache(maxsize=1024)
def _compiled(formula: ast.expr) -> Any:
    return compile(ast.fix_missing_locations(ast.Expression(formula)), "<working>", "eval")
