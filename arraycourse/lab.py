"""Starts JupyterLab, set up for the course, without touching the user's Jupyter settings."""

import argparse
import glob
import importlib.metadata
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

import zmq

# Default settings and small extensions: those in common, and a folder for each mode.
# Each move of a slider makes the kernel busy for a moment. The tab's busy icon is off, and the
# kernel's indicator is in the status bar, so that the icon and the toolbar are not redrawn then.
FRONTEND = Path(__file__).resolve().parent / "frontend"
_NBGRADER_SERVICES = ("formgrader", "validate_assignment", "assignment_list", "course_list")


class _Forward(argparse.Action):
    """Keeps an option, as --name=value, to be passed on to JupyterLab."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        flag = option if self.nargs == 0 else f"{option}={values}"
        namespace.jupyter_flags = [*namespace.jupyter_flags, flag]


def add_jupyter_options(parser: argparse.ArgumentParser) -> None:
    """Declare Jupyter's common flags, so that the 8890 of `--port 8890` is not taken for a name."""
    parser.set_defaults(jupyter_flags=[])
    group = parser.add_argument_group(
        "JupyterLab's options", "Any other is passed on too, if written as --name=value."
    )
    group.add_argument("--no-browser", action=_Forward, nargs=0, help="only print the address")
    group.add_argument("--port", action=_Forward, type=_port, help="default: 8888 or the next free")
    group.add_argument("--browser", action=_Forward, help="the browser to open, such as firefox")
    for option in ("--ip", "--log-level", "--config"):
        group.add_argument(option, action=_Forward, help=argparse.SUPPRESS)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"'{text}' is no port; use a number such as 8890")
    return int(text)


def launch(
    root: Path,
    mode: Literal["reading", "slides"],
    opening: str | None,
    layout: Path,
    flags: Sequence[str],
) -> int:
    """Serve `root` until Ctrl-C, showing the file `opening` and keeping open tabs in `layout`."""
    _let_folders_have_brackets()
    # Slow to import, and --help does not need them.
    from jupyterlab import commands

    # Where Node.js is installed, Lab runs it several times, for a second each, to read settings
    # that only a rebuild of Lab would use. This is Lab's own answer where there is no Node.js.
    vars(commands)["_yarn_config"] = lambda logger: {"yarn config": {}, "npm config": {}}
    from jupyterlab.labapp import LabApp

    # These are command-line options so that they win over a configuration file: one left from
    # other work must not move the folder or open the server to the network.
    options = {
        "ServerApp.root_dir": root,
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.allow_root": True,
        "ServerApp.log_level": "ERROR",
        "ServerApp.kernel_spec_manager_class": "arraycourse.kernel.OwnKernelOnly",
        "MappingKernelManager.transport_encryption": "auto" if zmq.has("curve") else "disabled",
        "ContentsManager.pre_save_hook": "arraycourse.stills.before_save",
        "LabApp.log_level": "ERROR",
        "LabApp.default_url": f"/lab/tree/{quote(opening)}" if opening else "/lab",
        "LabApp.workspaces_dir": layout,
        "LabApp.app_settings_dir": FRONTEND / mode,
        "LabApp.extension_manager": "readonly",
    }
    given = {flag.partition("=")[0].lstrip("-") for flag in flags}
    given |= {f"ServerApp.{name.replace('-', '_')}" for name in given}
    argv = [f"--{name}={value}" for name, value in options.items() if name not in given]
    argv += [f"--LabApp.extra_labextensions_path={FRONTEND / part}" for part in ("common", mode)]
    argv += [
        f"--ServerApp.jpserver_extensions=nbgrader.server_extensions.{service}=False"
        for service in _NBGRADER_SERVICES
    ]
    _warn_of_old_widgets()
    print("Starting JupyterLab. Keep this window open; Ctrl-C twice stops it.", flush=True)
    LabApp.launch_instance([*argv, *flags])
    return 0


def _let_folders_have_brackets() -> None:
    """Make `glob` take the part of a pattern that is an existing folder as it is written.

    Jupyter finds its extensions and settings by `glob(folder + "/*")`, with the folder unescaped.
    So under "Antennas [2026]" it would find none. This must come before JupyterLab is imported.
    """
    standard = glob.iglob

    def iglob(pattern: Any, **options: Any) -> Iterator[Any]:
        if isinstance(pattern, str):
            folder = os.path.dirname(pattern)
            while not os.path.isdir(folder) and folder != os.path.dirname(folder):
                folder = os.path.dirname(folder)
            pattern = glob.escape(folder) + pattern.removeprefix(folder)
        return standard(pattern, **options)

    vars(glob)["iglob"] = iglob  # glob.glob calls it too.


def _warn_of_old_widgets() -> None:
    """Say so if ipywidgets 7 is installed, which the requirements allow for Colab's sake."""
    if importlib.metadata.version("ipywidgets").startswith("7."):
        print(
            "JupyterLab cannot show the explorers with ipywidgets 7. To mend that, run\n"
            f'    "{sys.executable}" -m pip install "ipywidgets>=8.1"',
            file=sys.stderr,
        )
