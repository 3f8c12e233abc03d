"""What the course uses of other packages, though they do not promise it, is still there.

And the command keeps out of arraylib's own private parts.
"""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import ipywidgets
import nbformat
import pytest
from jupyterlab import commands

from arraycourse.export.cells import render_cells
from arraycourse.grade import batch
from arraycourse.lab import FRONTEND
from arraylib import explore
from arraylib.explore.base.controls import Clock, without_echo

ROOT = Path(__file__).parent.parent
LAB = Path(commands.get_app_dir())
EXTENSIONS = Path(sys.prefix, "share/jupyter/labextensions")


def private_uses(source):
    """Private attributes of anything but `self`, and private modules and names of arraylib."""

    def is_private(name):
        return name.startswith("_") and not name.endswith("__")

    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(owner, name) if is_private(name) and ast.unparse(owner) != "self":
                yield ast.unparse(node)
            case ast.Call(ast.Name("getattr" | "hasattr" | "setattr"), [_, ast.Constant(name), *_]):
                yield from filter(is_private, [name])
            case ast.Import() | ast.ImportFrom() if "arraylib" in ast.unparse(node):
                yield from filter(is_private, re.findall(r"\w+", ast.unparse(node)))


@pytest.mark.parametrize(
    "source",
    [
        "picture._layers[0].stroke",
        "self.explorer._picture",
        "getattr(explorer, '_holdable', [])",
        "from arraylib._checks import warn",
        "from arraylib import _checks",
        "import arraylib._checks",
    ],
)
def test_each_way_to_reach_a_private_name_is_noticed(source):
    assert len(list(private_uses(source))) == 1


def test_the_command_uses_nothing_private_of_arraylib():
    sources = [path.read_text("utf-8") for path in (ROOT / "arraycourse").rglob("*.py")]
    used = {use for source in sources for use in private_uses(source)}
    assert used == {"os._exit", "_base_executable"}  # Both are Python's own.


def test_lab_asks_node_for_its_settings_through_yarn_config(monkeypatch):
    monkeypatch.setattr(commands, "_yarn_config", lambda _: {"yarn config": {"registry": "ours"}})
    assert commands.AppOptions().registry == "ours"


def test_lab_finds_extensions_and_settings_through_the_glob_that_we_replace(tmp_path):
    folder = tmp_path / "Antennas [2026]"
    for name, content in {
        "ours/package.json": {"name": "ours", "version": "1"},
        "page_config.d/one.json": {"found": True},
    }.items():
        (folder / name).parent.mkdir(parents=True)
        (folder / name).write_text(json.dumps(content), encoding="utf-8")
    code = """
import sys
from arraycourse import lab
lab._let_folders_have_brackets()
from jupyter_server.config_manager import BaseJSONConfigManager
from jupyterlab_server.config import get_federated_extensions
print(*get_federated_extensions(sys.argv[1:]))
print(*BaseJSONConfigManager(config_dir=sys.argv[1]).get("page_config"))
"""
    said = subprocess.check_output([sys.executable, "-c", code, folder], encoding="utf-8")
    assert said.split() == ["ours", "found"]


@pytest.fixture(scope="module")
def labs_code():
    """The scripts, with their styles, of JupyterLab and of its widgets."""
    scripts = [*LAB.glob("static/*.js"), *EXTENSIONS.glob("@jupyter-widgets/*/static/*.js")]
    return "\n".join(path.read_text("utf-8") for path in scripts)


def test_lab_loads_an_extension_that_was_never_built(labs_code):
    assert "window._JUPYTERLAB" in labs_code
    from jupyterlab_server.config import get_page_config

    found = get_page_config([str(FRONTEND / "common"), str(FRONTEND / "slides")])
    loads = {each["name"]: each["load"] for each in found["federated_extensions"]}
    assert loads == {"antenna-arrays": "plugin.js", "antenna-arrays-slides": "plugin.js"}


def test_lab_has_the_class_names_and_plugins_that_the_front_end_names(labs_code):
    files = [*FRONTEND.rglob("*.*"), ROOT / "arraylib/explore/base/picture.css"]
    ours = "\n".join(path.read_text("utf-8") for path in files)
    classes = set(re.findall(r"\b(?:jp|lm|cm|widget|jupyter(?=-button))-[\w-]+", ours))
    plugins = set(re.findall(r"@jupyterlab/[\w-]+:[\w-]+", ours))
    assert {"jp-WindowedPanel-viewport", "widget-readout"} <= classes and plugins
    assert {name for name in classes | plugins if name not in labs_code} == set()


def sent_after_a_move(widget, monkeypatch):
    """The kinds of message with which the kernel answers a new value from the browser."""
    sent = []
    monkeypatch.setattr(widget.comm, "send", lambda data, **_: sent.append(data["method"]))
    widget.set_state({"value": 5})
    return sent


def test_traitlets_takes_a_traits_metadata_from_its_instance(monkeypatch):
    assert sent_after_a_move(ipywidgets.IntSlider(), monkeypatch) == ["echo_update"]
    assert sent_after_a_move(without_echo(ipywidgets.IntSlider()), monkeypatch) == []


def test_ipywidgets_sends_traits_that_were_added_before_its_constructor():
    picture = explore.Broadside()._picture
    state = picture.get_state()
    assert any("<path" in state[name] for name in picture.layer_names)


def test_the_play_button_has_both_versions_names():
    """tests/hosts plays it with version 7, whose names are private."""
    clock = Clock("Time", 0, 360, 5, 0)
    _, play = clock.with_companions(clock.widget())
    stock = ipywidgets.Play().get_state().keys()
    assert {"playing", "repeat"} <= stock or {"_playing", "_repeat"} <= stock
    assert {"playing", "repeat", "_playing", "_repeat"} <= play.get_state().keys()


def test_nbconverts_renderer_keeps_formulas_and_embeds_attachments(tmp_path):
    cell = nbformat.v4.new_markdown_cell(
        "## A title\n\n$a_1 * b_2 * c$ ![](attachment:dot.png)",
        attachments={"dot.png": {"image/png": "AAAA"}},
    )
    (html,) = render_cells([cell], tmp_path, {})[0].outputs
    assert 'id="A-title"' in html and "$a_1 * b_2 * c$" in html
    assert "data:image/png;base64,AAAA" in html


def test_matplotlibs_list_of_fonts_has_the_name_that_the_grader_copies():
    (path,) = batch._font_list().values()
    assert json.loads(path.read_bytes())["ttflist"]
