"""The private Python in .venv: where it is, how it is made, and how it finds the course."""

import importlib.util
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Isolated, so that neither the current folder nor PYTHONPATH can stand in for a package.
ISOLATED = (str(PYTHON), "-I")
INSTALLED = VENV / "course-installed.json"
# Present while packages are changing. If it is found later, any of them may be half written.
UNFINISHED = VENV / "course-unfinished"
LOCK = VENV / "course-lock"

#: The longest path of a pinned package's file, in characters below site-packages.
LONGEST_FILE = 137
_SITE_PACKAGES = "Lib/site-packages" if os.name == "nt" else "lib/python3.*/site-packages"
_WINDOWS_ROOM = 259 - len("/.venv/Lib/site-packages/") - LONGEST_FILE

_FORWARDER = '''\
"""Written by start.py: loads this package from the course's folder."""

import importlib.util
import os
import sys

spec = importlib.util.spec_from_file_location(__name__, os.fsdecode({source!r}))
sys.modules[__name__] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
'''


class SetupError(Exception):
    """Names the cause and the remedy."""


def site_packages() -> Path:
    return max(VENV.glob(_SITE_PACKAGES))


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def failure_of(code: str) -> str | None:
    """The last lines that .venv's Python prints if it cannot run `code`, or None if it can."""
    try:
        done = subprocess.run([*ISOLATED, "-c", code], capture_output=True)
    except OSError as error:
        return str(error)
    lines = done.stderr.decode("ascii", "ignore").splitlines()
    return "\n".join(lines[-6:]) if done.returncode else None


def python_runs() -> bool:
    """Whether .venv has a Python that works. The one it was made from may be gone, or too old."""
    check = "import sys; sys.exit(sys.version_info < (3, 11) or sys.prefix == sys.base_prefix)"
    return failure_of(check) is None


def make() -> None:
    """Make an empty environment, in place of any earlier one of start.py's."""
    if not all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")):
        raise SetupError(
            "This Python lacks its venv module, which the course needs to install itself.\n"
            "On Debian or Ubuntu, run\n"
            f"    sudo apt install python3.{sys.version_info.minor}-venv\n"
            "and start again. Elsewhere, install Python from https://www.python.org/downloads/."
        )
    contents = [path for path in VENV.iterdir() if path not in (LOCK, UNFINISHED)]
    if contents and not (UNFINISHED.exists() or INSTALLED.exists()):
        raise SetupError(
            f"{VENV} was not made by start.py and holds no working Python 3.11 or later.\n"
            "Rename or delete it, and start again."
        )
    if contents:
        print("The last installation was interrupted or no longer works. Starting it afresh.")
    UNFINISHED.touch()
    INSTALLED.unlink(missing_ok=True)
    for path in contents:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    _require_room_for_paths()
    # The Python outside .venv, even when the one inside is running start.py.
    base_python = getattr(sys, "_base_executable", sys.executable)
    command = [base_python, "-I", "-m", "venv", "--without-pip", str(VENV)]
    done = subprocess.run(command, capture_output=True)
    if done.returncode:
        raise OSError(done.stderr.decode("ascii", "ignore").strip())


def _require_room_for_paths() -> None:
    """Refuse a folder where the longest path to come fails. Only a try tells: it is a setting."""
    folder = VENV / ("x" * len(_SITE_PACKAGES))
    probe = folder / ("x" * LONGEST_FILE)
    folder.mkdir()
    try:
        probe.touch()
    except OSError:
        raise SetupError(
            f"The path of the course's folder is too long, at {len(str(ROOT))} characters:\n"
            f"    {ROOT}\n"
            "Some packages' files would not fit below it. "
            f"Windows leaves room for {_WINDOWS_ROOM}.\n"
            "Move the folder to a short path outside OneDrive, such as C:\\arrays, and start again."
        ) from None
    finally:
        shutil.rmtree(folder)


def link_course() -> None:
    """Make the course's packages importable by any program that runs .venv's Python.

    An editable install does that with a .pth file, which is not enough. Python skips one that
    iCloud has marked hidden, and Python 3.11 reads it in the locale's encoding.
    """
    site = site_packages()
    for name in ("arraylib", "arraycourse"):
        (site / name).mkdir(exist_ok=True)
        forwarder = _FORWARDER.format(source=os.fsencode(ROOT / name / "__init__.py"))
        (site / name / "__init__.py").write_text(forwarder, encoding="ascii")
        shutil.rmtree(site / name / "__pycache__", ignore_errors=True)
    # Relative, and so ASCII: a letter that the locale cannot decode stops Python from starting.
    for path in site.glob("*antenna_arrays.pth"):
        path.unlink()  # Windows refuses to overwrite a hidden file.
        path.write_text(os.path.relpath(ROOT, site) + "\n", encoding="ascii")


@contextmanager
def only_installer() -> Iterator[None]:
    """Hold a lock that the system releases even if this process is killed."""
    VENV.mkdir(exist_ok=True)
    with LOCK.open("ab") as lock:
        os.set_inheritable(lock.fileno(), True)  # An installer that outlives this keeps it.
        if not _try_lock(lock.fileno()):
            print("Another window is installing the course. Waiting for it...", flush=True)
            while not _try_lock(lock.fileno()):
                time.sleep(0.5)
        yield


def _try_lock(descriptor: int) -> bool:
    """False if another process holds the lock."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # Some network drives have no locks.
    return True
