"""Run the course with nothing but Python installed.

    python start.py               open the lessons in JupyterLab
    python start.py present 05    open a lesson as live slides
    python start.py export DIR    write the course as offline pages
    python start.py compose ...   make a solutions notebook from chosen questions
    python start.py release       make the students' exercises from the solutions
    python start.py paper ...     print each student's sheet, and a key
    python start.py grade ...     grade a class's submissions
    python start.py refresh       run the lessons and store their outputs
    python start.py test [ARGS]   run the tests; ARGS go to pytest

The first run installs what the command needs into .venv, beside this file. Later runs need no
network. Add --help after a command to see its options.
"""

import sys

OLDEST: tuple = (3, 11)  # A SyntaxError here? This is Python 2: try `python3 start.py`.
if sys.version_info < OLDEST:
    sys.exit(
        "The course needs Python 3.11 or later, and this is Python "
        + sys.version.split()[0]
        + ".\nInstall a newer one from https://www.python.org/downloads/ and use it, for example"
        + "\n    python3.13 start.py      (on Windows: py -3.13 start.py)"
    )

# ruff: noqa: E402  (an old Python must reach the message above before it fails to import these)
import os
import signal
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent
if not all((ROOT / name).exists() for name in ("arraycourse", "pins.txt", "pyproject.toml")):
    sys.exit("start.py needs the rest of the course beside it. Unpack the whole folder first.")
sys.path.insert(0, str(ROOT))

from arraycourse.bootstrap.environment import PYTHON, VENV, SetupError, cores
from arraycourse.bootstrap.prepare import prepare

LEVEL_OF_COMMAND = {
    "compose": "teach",
    "release": "teach",
    "paper": "teach",
    "grade": "teach",
    "test": "dev",
}


def main(words: list[str]) -> int:
    command = words[0] if words else "start"
    if command in ("-h", "--help", "help"):
        print(__doc__)
        return 0
    try:
        prepare(LEVEL_OF_COMMAND.get(command, "student"))
    except SetupError as error:
        print(f"\n{error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"\nCannot set up {VENV}: {error}", file=sys.stderr)
        print("Keep the course in a folder you can write to, with 2 GB free.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to finish installing.", file=sys.stderr)
        return 130
    if command == "test":
        os.chdir(ROOT)
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # The workers already fill every core.
        return hand_over(["pytest", f"--numprocesses={cores()}", "--dist=worksteal", *words[1:]])
    return hand_over(["arraycourse", *words])


def hand_over(module_and_args: list[str]) -> int:
    """Run a module in .venv's Python, as if that environment had been activated."""
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    os.environ["VIRTUAL_ENV"] = str(VENV)
    # -P: a student's own numpy.py in the current folder must not be imported instead of numpy.
    command = [str(PYTHON), "-P", "-m", *module_and_args]
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child to answer.
    return subprocess.run(command).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
