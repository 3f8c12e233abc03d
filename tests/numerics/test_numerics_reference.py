"""docs/arraylib.md and the docstrings keep in step with the public names."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import arraylib as al

PAGE = (Path(__file__).parents[2] / "docs" / "arraylib.md").read_text(encoding="utf-8")
LISTED = dict(re.findall(r"^\| `al\.(\w+)(.*?)` \|", PAGE, flags=re.MULTILINE))


def test_the_reference_lists_exactly_the_public_names():
    assert sorted(LISTED) == sorted(al.__all__)


@pytest.mark.parametrize(
    "name", sorted(set(al.__all__) - {"deg", "Element", "BeamMetrics", "SphereMetrics"})
)
def test_each_signature_is_as_listed_and_has_an_example(name):
    parameters = inspect.signature(getattr(al, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    assert LISTED[name] == str(bare)
    assert ">>>" in getattr(al, name).__doc__


def test_the_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, flags=re.DOTALL)[1], names)
    assert names["metrics"].peak == pytest.approx(60 * al.deg, abs=0.01)


def test_the_examples_for_own_antennas_print_what_they_say():
    page = (Path(__file__).parents[2] / "docs" / "own-antennas.md").read_text(encoding="utf-8")
    examples = re.findall(r"```pycon\n(.*?)```", page, flags=re.DOTALL)
    session = doctest.DocTestParser().get_doctest("".join(examples), {"al": al}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert attempted and not failed
