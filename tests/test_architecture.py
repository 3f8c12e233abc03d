"""Imports run one way, and the public surface is documented and keeps its earlier names."""

import ast
import graphlib
import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import arraylib

PACKAGE = Path(__file__).parent.parent / "arraylib"
MAY_IMPORT = {
    "numerics": set(),
    "symbolic": set(),
    "plot": {"numerics"},
    "explore": {"numerics", "plot"},
    "check": {"numerics", "plot", "symbolic"},
    "course": set(),  # Only the earlier names of `arraycourse`.
}


def layer(module):
    return module[1] if len(module) > 1 and module[1] in MAY_IMPORT else "numerics"


def imported_modules(path):
    package = path.relative_to(PACKAGE.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*base, *module, alias.name] for alias in node.names)


@pytest.mark.parametrize("name", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(name):
    files = [p for p in PACKAGE.rglob("*.py") if layer(p.relative_to(PACKAGE.parent).parts) == name]
    assert files
    for path in files:
        modules = list(imported_modules(path))
        outside = {module[0] for module in modules} - {"arraycourse" * (name == "course")}
        assert not outside & {"arraycourse", "jupyterlab", "nbconvert", "nbformat"}, path
        used = {layer(module) for module in modules if module[0] == "arraylib"}
        assert used <= MAY_IMPORT[name] | {name}, path


def module_imports():
    """For each module of both packages, the others of them that it imports."""
    paths = [*PACKAGE.rglob("*.py"), *(PACKAGE.parent / "arraycourse").rglob("*.py")]
    names = {
        path: ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        )
        for path in paths
    }
    known = set(names.values())

    def owner(parts):
        candidates = (".".join(parts[:n]) for n in range(len(parts), 0, -1))
        return next((name for name in candidates if name in known), None)

    return {
        name: {owner(parts) for parts in imported_modules(path)} - {None, name}
        for path, name in names.items()
    }


def is_numerics(name):
    return name.startswith("arraylib") and layer(name.split(".")) == "numerics"


def is_engine(name):
    return name.startswith(("arraylib._evaluate", "arraylib._search", "arraylib._tables"))


def test_the_numerics_import_in_no_circle():
    imports = {name: used for name, used in module_imports().items() if is_numerics(name)}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("arraylib.sums") < order.index("arraylib.lobes") < order.index("arraylib")


def test_the_engine_knows_no_array_and_no_element():
    below = {
        f"arraylib.{name}" for name in ("_checks", "_geometry", "coordinates", "sums", "units")
    }
    imports = {name: used for name, used in module_imports().items() if is_engine(name)}
    assert len(imports) > 10
    for name, used in imports.items():
        assert {each for each in used if not is_engine(each)} <= below, name


def test_only_the_numerics_import_their_private_modules():
    # `_checks` is the exception: a plot's arguments get the same messages as any others.
    for name, used in module_imports().items():
        private = {each for each in used if each.startswith("arraylib._")} - {"arraylib._checks"}
        assert is_numerics(name) or not private, name


def test_the_directivity_of_a_short_line_can_be_followed_through_seven_files():
    line, files = arraylib.linear_array(10), set()
    sys.setprofile(lambda frame, *_: files.add(Path(frame.f_code.co_filename)))
    try:
        result = arraylib.directivity(line)
    finally:
        sys.setprofile(None)
    assert result == pytest.approx(10)
    assert 1 <= sum(PACKAGE in path.parents for path in files) <= 7


def test_the_commands_earlier_names_still_work():
    from arraycourse import cli, stills
    from arraylib.course.cli import main
    from arraylib.course.stills import before_save

    assert (main, before_save) == (cli.main, stills.before_save)
    said = subprocess.check_output([sys.executable, "-m", "arraylib.course", "--help"], text=True)
    assert said.startswith("usage: arraycourse")


def test_importing_the_numerics_loads_no_plotting_algebra_or_jupyter():
    code = "import sys, arraylib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert "arraylib" in loaded
    assert not {"matplotlib", "sympy", "IPython", "ipywidgets"} & set(loaded)


@pytest.mark.parametrize(
    "package", ["", ".fullwave", ".plot", ".plot.sketch", ".check", ".symbolic"]
)
def test_a_public_functions_docstring_lists_its_parameters_and_its_result(package):
    module = importlib.import_module(f"arraylib{package}")
    functions = [f for name in module.__all__ if inspect.isfunction(f := getattr(module, name))]
    assert functions
    for function in functions:
        listed = re.findall(r"^    \**(\w+): ", inspect.getdoc(function).split("Returns:")[0], re.M)
        assert listed == list(inspect.signature(function).parameters), function.__name__
        if inspect.signature(function).return_annotation not in (None, "None"):
            assert "\nReturns:\n" in inspect.getdoc(function), function.__name__
