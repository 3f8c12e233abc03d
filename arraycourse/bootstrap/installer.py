"""Puts packages into .venv: with uv where pip can fetch it, and otherwise with pip."""

import ast
import importlib.util
import os
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from arraycourse.bootstrap import environment
from arraycourse.bootstrap.environment import ISOLATED, PYTHON, ROOT, VENV, SetupError
from arraycourse.bootstrap.steps import step

PINS = ROOT / "pins.txt"
# By name, as steps run in ROOT: uv would split a path at its spaces.
PINNED = ("--constraint", PINS.name)
WHEELS_ONLY = "--only-binary=:all:"
UV = PYTHON.with_stem("uv")

_UNATTENDED = ("--disable-pip-version-check", "--no-input")
# uv reads none of pip's settings. These are its names for those that say how to reach an index.
_UV_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "HTTPS_PROXY",
}


class Installer:
    """Uses uv until it fails once. pip then has the last word, as it knows the user's setup."""

    def __init__(self) -> None:
        pip = _any_pip()
        with ThreadPoolExecutor() as pool:
            settings = pool.submit(pip_settings, pip)
            if not UV.exists():
                with suppress(SetupError):
                    _fetch_uv(pip)
        self.use_uv = UV.exists()
        self.uv_options, self.uv_variables = settings_for_uv(settings.result())

    def install(self, *arguments: str) -> None:
        """Run `pip install` with these `arguments`, or uv's equivalent."""
        if not self.try_uv(*arguments):
            self.pip("install", "--no-compile", *arguments)

    def try_uv(self, *arguments: str) -> bool:
        """Whether uv did what `pip install` would with these `arguments`."""
        if not self.use_uv:
            return False
        # No cache: it would outlive .venv, and OneDrive rejects files that are linked to one.
        command = [str(UV), "pip", "install", "--no-config", "--no-cache", f"--python={PYTHON}"]
        variables = {name: value for name, value in os.environ.items() if name[:3] != "UV_"}
        if sys.getfilesystemencoding() != "utf-8":
            variables["LC_ALL"] = "C.UTF-8"  # Or uv installs into a folder with a garbled name.
        try:
            step([*command, *self.uv_options, *arguments], variables | self.uv_variables)
        except (SetupError, OSError):  # OSError: a managed laptop may refuse to run it.
            self.use_uv = False
        return self.use_uv

    def pip(self, command: str, *arguments: str) -> None:
        """Run .venv's own pip with this `command` and its `arguments`."""
        step([*_own_pip(), command, *_UNATTENDED, *arguments])


def settings_for_uv(settings: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """The options and environment variables that make uv follow pip's `settings`."""
    # pip takes the best version from all its indexes.
    options = ["--index-strategy=unsafe-best-match"]
    options += [f"--find-links={place}" for place in settings.get("find-links", "").split()]
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    # Not options: an address may hold a password, and other users can read a command line.
    variables = {
        variable: settings[name].strip().replace("\n", " ")
        for name, variable in _UV_VARIABLES.items()
        if settings.get(name)
    }
    return options, variables


def pip_settings(pip: list[str]) -> dict[str, str]:
    """What the command `pip` would take, for an install, from its files and the environment."""
    command = [pip[0], "-X", "utf8", *pip[1:], "config", "list"]
    listed = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    settings = {}
    for section in ("global.", "install.", ":env:."):  # Each overrides those before it.
        for line in listed.stdout.splitlines():
            if line.startswith(section):
                name, _, value = line.removeprefix(section).partition("=")
                settings[name] = ast.literal_eval(value)
    return settings


def _any_pip() -> list[str]:
    """The pip that came with Python if there is one: adding pip to .venv takes seconds."""
    if Path(sys.prefix) != VENV and importlib.util.find_spec("pip"):
        return [sys.executable, "-P", "-m", "pip"]
    return _own_pip()


def _own_pip() -> list[str]:
    if environment.failure_of("import pip") is not None:
        step([*ISOLATED, "-m", "ensurepip", "--default-pip"])
    return [*ISOLATED, "-m", "pip"]


def _fetch_uv(pip: list[str]) -> None:
    """Put uv's program into .venv, from the wheel that `pip` downloads."""
    # uv's wheels suit any Python 3. Saying so spares pip most of the tags that it would compare
    # with each of uv's thousands of files.
    any_python = ["--implementation=py", "--abi=none", "--python-version=3"]
    any_python.append("--ignore-requires-python")
    with tempfile.TemporaryDirectory(dir=VENV) as folder:
        download = [*pip, "download", *_UNATTENDED, "--retries=1", "--no-deps", f"--dest={folder}"]
        step([*download, WHEELS_ONLY, *any_python, *PINNED, "uv"])
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            for name in wheel.namelist():
                if name.endswith(f"/scripts/{UV.name}"):
                    program = Path(wheel.extract(name, folder))
                    program.chmod(0o755)
                    program.replace(UV)
