"""binder/postBuild, run as repo2docker runs it, in a clone that is also the home folder."""

import json
import os
import shutil
import subprocess
import sysconfig
import urllib.request
import venv
from pathlib import Path

import pytest
from lab_browser import serving

from arraycourse import material

ROOT = Path(__file__).parents[2]
LESSON = "notebooks/05_broadside.ipynb"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

pytestmark = pytest.mark.skipif(
    os.name == "nt" or not (ROOT / ".git").exists(), reason="needs a shell and the repository"
)


@pytest.fixture
def home(tmp_path: Path) -> Path:
    """The files as they are now, with a history that holds the solutions."""
    home = tmp_path.resolve() / "home"
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, encoding="utf-8").split("\0"):
        if (ROOT / name).is_file():
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, home / name)
    for words in (["init"], ["add", "solutions"]):
        subprocess.run(["git", *words], cwd=home, check=True, capture_output=True)
    return home


def post_build(home: Path, **environment: str) -> subprocess.CompletedProcess[str]:
    dropped = ("REPO_DIR", "NB_PYTHON_PREFIX", "PYTHONPATH", "JUPYTER", "XDG_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}  # pip reads 0 as "no isolation".
    return subprocess.run(
        ["./binder/postBuild"],
        cwd=home,
        env=inherited | offline | {"HOME": str(home)} | environment,
        capture_output=True,
        encoding="utf-8",
    )


def with_solutions(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*.ipynb") if b"BEGIN SOLUTION" in path.read_bytes()]


def test_outside_binder_it_deletes_nothing(home: Path) -> None:
    before = set(home.rglob("*"))
    # With no programs on the PATH, a faulty guard cannot install into the tests' own Python.
    done = post_build(home, PATH=str(home / "nothing"))
    assert done.returncode == 1 and "only on Binder" in done.stderr
    assert set(home.rglob("*")) == before


def test_students_get_lessons_and_exercises_and_no_solutions(home: Path, tmp_path: Path) -> None:
    # Binder's Python: its own place to install in, and the packages that are installed here.
    prefix = tmp_path / "env"
    venv.create(prefix, symlinks=True)
    (packages,) = prefix.glob("lib/python*/site-packages")
    (packages / "host.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    (home / ".bashrc").touch()
    assert with_solutions(home)

    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    done = post_build(home, REPO_DIR=str(home), NB_PYTHON_PREFIX=str(prefix), PATH=path)
    assert done.returncode == 0, done.stdout + done.stderr

    visible = {entry.name for entry in home.glob("[!.]*")}
    assert visible == {"LICENSE", "LICENSE-LESSONS", "docs", "exercises", "notebooks"}
    assert (home / ".bashrc").exists() and not (home / ".git").exists()
    assert (packages / "arraycourse/bundled" / LESSON).is_file()
    assert with_solutions(tmp_path) == []
    for kind in ("notebooks", "exercises"):
        copied = sorted(each.name for each in (home / kind).iterdir())
        assert copied == [each.name for each in material.notebooks(kind)]

    command = [str(prefix / "bin/python"), "-m", "jupyterlab", "--allow-root"]
    with serving(command, cwd=home, JUPYTER_CONFIG_DIR=str(home / ".jupyter")) as server:
        model = server.api(f"contents/{LESSON}")
        outputs = (out for cell in model["content"]["cells"] for out in cell.get("outputs", []))
        next(out for out in outputs if "data" in out)["data"][WIDGET_VIEW] = {"model_id": "gone"}
        request = urllib.request.Request(
            f"{server.url}api/contents/saved.ipynb?token={server.token}",
            json.dumps(model).encode(),
            method="PUT",
        )
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).close()
    assert WIDGET_VIEW not in (home / "saved.ipynb").read_text(encoding="utf-8")
