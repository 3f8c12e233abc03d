"""The wheel does its jobs away from the checkout, with only what it declares that it needs.

The clean environment gets those packages as links to the ones installed here, which takes
seconds and no network. Anything that the wheel does not ask for is absent from it.
"""

import csv
import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from importlib.util import cache_from_source
from pathlib import Path

import nbformat
import pytest
from lab_browser import DRAWN, new_page, serving
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from arraycourse import material

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
LESSON = "05_broadside.ipynb"


def succeed(*command, cwd=None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Environment:
    def __init__(self, folder: Path, wheel: Path):
        venv.create(folder, symlinks=os.name != "nt")
        self.folder = folder
        places = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
        self.packages = Path(places["purelib"])
        self.arraycourse = str(Path(places["scripts"]) / "arraycourse")
        self.added = set()
        succeed(*PIP, "--python", folder, "install", "--no-deps", "--no-index", wheel)
        (self.course,) = importlib.metadata.distributions(path=[str(self.packages)])
        self.add_requirements(self.course, "")

    def add_requirements(self, distribution, extra: str) -> None:
        for wanted in map(Requirement, distribution.requires or []):
            if wanted.marker and not wanted.marker.evaluate({"extra": extra}):
                continue
            for wanted_extra in ("", *wanted.extras):
                if (key := (canonicalize_name(wanted.name), wanted_extra)) not in self.added:
                    self.added.add(key)
                    needed = importlib.metadata.distribution(wanted.name)
                    self._link(needed)
                    self.add_requirements(needed, wanted_extra)

    def _link(self, distribution) -> None:
        files = [str(file) for file in distribution.files]
        compiled = [cache_from_source(file) for file in files if file.endswith(".py")]
        for file in files + [file for file in compiled if distribution.locate_file(file).exists()]:
            source = distribution.locate_file(file)
            target = Path(os.path.normpath(self.packages / file))
            if target.is_relative_to(self.folder) and not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                try:
                    os.link(source, target)
                except OSError:
                    shutil.copy2(source, target)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by way of the source distribution, as a release is."""
    folder = tmp_path_factory.mktemp("dist")
    succeed(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def test_a_git_address_gives_the_same_files(wheel, tmp_path):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    with tarfile.open(next(wheel.parent.glob("*.tar.gz"))) as source:
        source.extraction_filter = getattr(tarfile, "data_filter", None)  # New in Python 3.11.4.
        source.extractall(tmp_path / "unpacked")
    (repository,) = (tmp_path / "unpacked").iterdir()
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        succeed("git", *identity, *words, cwd=repository)
    address = f"git+{repository.as_uri()}"
    succeed(*PIP, "wheel", "--no-deps", "--no-build-isolation", "--no-index", address, cwd=tmp_path)
    with zipfile.ZipFile(wheel) as built, zipfile.ZipFile(tmp_path / wheel.name) as cloned:
        assert sorted(cloned.namelist()) == sorted(built.namelist())


@pytest.mark.timeout(600)
def test_start_present_export_and_grade_from_the_wheel(wheel, tmp_path, browser, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    environment = Environment(tmp_path / "env", wheel)
    arraycourse = environment.arraycourse

    with serving([arraycourse]) as lab:
        assert lab.folder == tmp_path / "my-course"
        for kind in ("notebooks", "exercises"):
            copied = sorted(path.name for path in (lab.folder / kind).iterdir())
            assert copied == [path.name for path in material.notebooks(kind)]
        assert lab.api(f"contents/notebooks/{LESSON}")["content"]["cells"]

    with serving([arraycourse, "present", "05"]) as lab, new_page(browser) as page:
        page.goto(lab.opening_url)
        page.wait_for_selector(".slide-footer:is([data-state=live], [data-state=failed])")
        assert page.inner_text(".slide-status") == ""
        page.wait_for_selector(DRAWN, state="attached")
        assert "broadside" in page.inner_text(".slides-stage").lower()

    succeed(arraycourse, "export", "site", "--solutions", "--stills")
    with new_page(browser) as page:
        page.goto((tmp_path / "site/solutions" / LESSON).with_suffix(".html").as_uri())
        page.wait_for_selector("mjx-container")

    (tmp_path / "short/notebooks").mkdir(parents=True)
    short = nbformat.read(material.find_lesson("01"), as_version=4)
    short.cells = [cell for cell in short.cells if "explore.DipoleFields" in cell.source]
    nbformat.write(short, tmp_path / "short/notebooks/a.ipynb")
    monkeypatch.setenv("ARRAYCOURSE_CACHE", str(tmp_path / "cache"))
    succeed(arraycourse, "export", "live", "--source", "short")
    with new_page(browser) as page:
        page.goto((tmp_path / "live/notebooks/a.html").as_uri())
        page.wait_for_selector(DRAWN)

    (tmp_path / "handed-in").mkdir()
    shutil.copy(tmp_path / "my-course/exercises" / LESSON, tmp_path / "handed-in/blank.ipynb")
    shutil.copy(material.folder("solutions") / LESSON, tmp_path / "handed-in/worked.ipynb")
    grade = [arraycourse, "grade", "handed-in", "--out", "grades"]
    refusal = subprocess.run(grade, capture_output=True, encoding="utf-8", errors="replace")
    assert refusal.returncode == 1
    assert "-m pip install nbgrader" in refusal.stderr
    assert "usage" in succeed(arraycourse, "release", "--help")

    environment.add_requirements(environment.course, "teach")
    succeed(*grade)
    with open(tmp_path / "grades/grades.csv", encoding="utf-8-sig", newline="") as table:
        rows = {row["student"]: row for row in csv.DictReader(table)}
    assert float(rows["blank"]["score"]) == 0
    assert float(rows["worked"]["score"]) == float(rows["worked"]["max_score"]) > 0
