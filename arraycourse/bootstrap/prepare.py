"""Decides whether .venv is ready for a command, and makes it so."""

import hashlib
import json
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from arraycourse.bootstrap import environment
from arraycourse.bootstrap.environment import (
    INSTALLED,
    ISOLATED,
    ROOT,
    UNFINISHED,
    VENV,
    SetupError,
)
from arraycourse.bootstrap.installer import PINNED, PINS, WHEELS_ONLY, Installer
from arraycourse.bootstrap.steps import LOG

LEVELS = ("student", "teach", "dev")  # Each includes those before it.
NEWEST_PINNED = (3, 15)  # The last Python for which every pinned package has a wheel.
OPTIONAL = "finufft"
# Earlier versions of the course installed these, and JupyterLab would go on loading them.
RETIRED = ("jupyterlab_deck", "jupyterlab_fonts")

_IMPORTS = "import arraylib, arraycourse.cli"
# Importing a module stores its bytecode. These are in the order in which a student needs them.
_WARM_UP = """
import os, sys
if hasattr(os, "nice"):
    os.nice(19)
sys.modules["rfc3987_syntax"] = None  # As in arraycourse.cli.
import numpy, jupyterlab.commands, jupyter_server.serverapp, ipykernel.kernelapp, ipykernel.debugger
import arraylib.symbolic.steps, arraylib.plot, arraylib.explore, arraylib.check
"""


def prepare(level: str) -> None:
    """Make sure that .venv holds what `level` needs, and that the course imports there."""
    if _is_ready(level):
        return
    with environment.only_installer():
        if _is_ready(level):
            return  # Another window did it while this one waited.
        if UNFINISHED.exists() or not environment.python_runs():
            environment.make()
        before = _installed().get("level")
        wanted = max(level, before or level, key=LEVELS.index)
        print("Installing the course. This needs the network once.", flush=True)
        LOG.unlink(missing_ok=True)
        installer = Installer()
        UNFINISHED.touch()
        try:
            _install_packages(installer, wanted)
        except SetupError as error:
            if before is None:
                raise
            # Most likely there is no network. What worked yesterday must still work in a lecture.
            UNFINISHED.unlink()
            if LEVELS.index(before) < LEVELS.index(level):
                raise
            print(f"{error}\nGoing on with the packages installed earlier.", file=sys.stderr)
            with suppress(SetupError):
                _install_course(installer)
            _require_imports()
            return
        # The packages are whole by now, and need not be thrown away if a later step fails.
        _record(wanted, fingerprint="")
        UNFINISHED.unlink()
        if wanted == "student":
            _warm_up_in_background()
        _install_course(installer)
        if wanted != "student":
            _compile_packages()
        _require_imports()
        _record(wanted, _fingerprint())


def requirements(level: str) -> list[str]:
    """The lines of pyproject.toml that `level` needs."""
    config = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = config["project"]
    needed = [*config["build-system"]["requires"], *project["dependencies"]]
    for extra in LEVELS[1 : LEVELS.index(level) + 1]:
        needed += project["optional-dependencies"][extra]
    return [line for line in needed if not line.startswith(project["name"])]


def _is_ready(level: str) -> bool:
    record = _installed()
    return (
        record.get("fingerprint") == _fingerprint()
        and record["level"] in LEVELS[LEVELS.index(level) :]
        and not UNFINISHED.exists()
        and environment.failure_of(_IMPORTS) is None
    )


def _installed() -> dict[str, str]:
    try:
        record = json.loads(INSTALLED.read_text(encoding="utf-8"))
        return record if record["level"] in LEVELS else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _record(level: str, fingerprint: str) -> None:
    record = {"format": 1, "level": level, "fingerprint": fingerprint}
    INSTALLED.write_text(json.dumps(record), encoding="utf-8")


def _fingerprint() -> str:
    """A hash that changes when the requirements or the pins do, or when the folder is moved."""
    facts = [str(ROOT), requirements("dev"), PINS.read_text(encoding="utf-8")]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _install_packages(installer: Installer, level: str) -> None:
    """Install the pinned packages with uv, or else with pip, which may go without finufft."""
    print("[1/2] JupyterLab and the scientific packages", flush=True)
    everything = requirements(level)
    optional = [line for line in everything if line.startswith(OPTIONAL)]
    needed = [line for line in everything if line not in optional]
    # pip is for `%pip install` in a notebook. Without uv, it comes from Python's own copy.
    if installer.try_uv(WHEELS_ONLY, *PINNED, *everything, "pip"):
        return
    print("Using pip, which takes a few minutes.", flush=True)
    try:
        installer.install(WHEELS_ONLY, *PINNED, *needed)
    except SetupError:
        if sys.version_info[:2] <= NEWEST_PINNED:
            raise
        print("Trying the newest versions, as this Python is newer than the pins.", flush=True)
        installer.install(WHEELS_ONLY, *needed)
    try:
        if optional:
            installer.install(WHEELS_ONLY, *PINNED, *optional)
    except SetupError:
        print(f"{OPTIONAL} could not be installed. All still works; very large arrays are slower.")


def _install_course(installer: Installer) -> None:
    """Install the course's own packages, as links to this folder. It needs no network."""
    print("[2/2] The course", flush=True)
    site = environment.site_packages()
    try:
        if retired := [name for name in RETIRED if any(site.glob(f"{name}-*.dist-info"))]:
            installer.pip("uninstall", "--yes", *retired)
        installer.install("--no-deps", "--no-build-isolation", "--editable", ".")
    finally:
        environment.link_course()


def _require_imports() -> None:
    if (failure := environment.failure_of(_IMPORTS)) is not None:
        raise SetupError(
            f"The course cannot be imported:\n{failure}\n\n"
            "If that names a file of the course, restore it. "
            f"Otherwise delete {VENV} and start again with the network on."
        )


def _warm_up_in_background() -> None:
    """Compile what a lesson imports while the student is reading it. A failure does no harm."""
    subprocess.Popen(
        [*ISOLATED, "-c", _WARM_UP],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
    )


def _compile_packages() -> None:
    """Store all bytecode now. Graded notebooks cannot, so each would compile its imports again."""
    print("Compiling, so that grading and the tests run quickly", flush=True)
    # Not left to the installer, which would compile every package's tests too.
    command = [*ISOLATED, "-m", "compileall", "-qq", "-x", r"packages.*[/\\]tests[/\\]"]
    found = environment.site_packages().iterdir()
    folders = [path for path in found if path.is_dir() and path.suffix != ".dist-info"]
    folders += [ROOT / name for name in ("arraylib", "arraycourse")]
    with ThreadPoolExecutor(environment.cores()) as pool:
        list(pool.map(lambda path: subprocess.run([*command, path], capture_output=True), folders))
