"""A number's working, as named steps, so that it can be redone with other numbers or a mistake."""

import ast
import functools
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import arraylib as al
from arraylib.check.keys import Key
from arraylib.check.verdict import BadQuestion
from arraylib.symbolic.language import functions
from arraylib.symbolic.language.functions import FUNCTIONS, OTHER_SPELLINGS
from arraylib.symbolic.language.reading import calls_in, is_series, names_in, read

# What a working may use besides its own names. Keys hold workings, so none is ever removed.
_NAMES: dict[str, Any] = {
    **{name: function.on_numbers for name, function in FUNCTIONS.items()},
    **{other: FUNCTIONS[name].on_numbers for other, name in OTHER_SPELLINGS.items()},
    **{"c": 299_792_458, "j": 1j, "pi": np.pi, "deg": np.pi / 180, "oo": np.inf},
    **{"np": np, "al": al},
}
_ASSIGNMENT = re.compile(r"(?:(?P<name>[^\W\d]\w*)\s*=(?!=))?(?P<formula>.*)")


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
        """Each step's value, by its name."""
        names = {**_NAMES, **self.given}
        for place, step in enumerate(self.steps):
            if _names_of_calculus(step.formula) - names.keys():  # unless it redefines them
                from arraylib.check.numbers.calculus import step_value  # only this loads sympy

                earlier = self.steps[:place]
                own = ["c", *self.given, *(each.name for each in earlier)]  # The language has no c.
                names[step.name] = step_value(step, earlier, {name: names[name] for name in own})
            else:
                names[step.name] = eval(_compiled(step.formula), names)
        return {step.name: names[step.name] for step in self.steps}

    def result(self) -> Any:
        return self.values()[self.steps[-1].name]

    def with_formula(self, place: int, formula: ast.expr) -> "Working":
        """A copy in which that step has another formula."""
        steps = list(self.steps)
        steps[place] = replace(steps[place], formula=formula)
        return replace(self, steps=tuple(steps))

    def with_mistake(self, text: str) -> "Working":
        """A copy where `name = …` replaces a step or given number, or a bare formula the answer."""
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


def working_of(key: Key) -> Working:
    return Working(parse(key["working"]), key["given"])


@functools.cache
def parse(text: str) -> tuple[Step, ...]:
    """A step for each line of `name = formula  # what it is`. The name may be left out."""
    steps = []
    for line in filter(None, map(str.strip, text.splitlines())):
        name, formula = _ASSIGNMENT.fullmatch(line).groups("")  # type: ignore[union-attr]
        try:
            tree = read(formula, is_python=True).tree
        except ValueError:
            raise BadQuestion(f"Write each step on one line, as name = formula: {line!r}") from None
        name = unicodedata.normalize("NFKC", name)  # as Python reads it in a later step
        steps.append(Step(name, tree, line.partition("#")[2].strip()))
    return tuple(steps)


@functools.lru_cache(maxsize=1024)
def _names_of_calculus(formula: ast.expr) -> set[str]:
    """The parts of the language in a formula that numpy cannot do."""
    found = {name for name, _ in calls_in(formula) if name in functions.CALCULUS}
    found |= names_in(formula) & set(functions.UNIT_VECTORS)
    if any(map(is_series, ast.walk(formula))):
        found.add("...")
    return found


@functools.lru_cache(maxsize=1024)
def _compiled(formula: ast.expr) -> Any:
    return compile(ast.fix_missing_locations(ast.Expression(formula)), "<working>", "eval")
