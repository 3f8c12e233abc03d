"""What a submission can reach, and what it leaves behind.

Each probe is the answer to question a, and is right only if it finds what the test expects.
"""

import shutil
import socket
import tempfile
import time
import uuid
from pathlib import Path

import psutil
import pytest
from grading.classroom import FULL_MARKS, answered, grade

from arraycourse import material
from arraycourse.grade.run_cells import sandbox

needs_sandbox = pytest.mark.skipif(
    bool(why_not := sandbox.choose([]).why_not), reason=f"no sandbox: {why_not}"
)
both_ways = pytest.mark.parametrize(
    "flags", [pytest.param((), marks=needs_sandbox, id="sandbox"), ("--no-sandbox",)]
)


def probe(source):
    return answered(a=f"import os, sys\n{source}\ncount = 8")


def reach(tmp_path, listener):
    """Submissions that pass if they can reach something of the instructor's."""
    (tmp_path / "diary.txt").write_text("private", encoding="utf-8")
    readable = {
        "solution": tmp_path / "solutions" / "tiny.ipynb",
        "course-solution": next(material.folder("solutions").glob("*.ipynb")),
        "classmate": tmp_path / "class" / "solution.ipynb",
        "private-file": tmp_path / "diary.txt",
        "output": tmp_path / "out" / "arraycourse-grades.json",
    }
    students = {name: probe(f"open({str(path)!r}).close()") for name, path in readable.items()}
    connect = f"import socket; socket.create_connection({listener.getsockname()}, 2)"
    return students | {"network": probe(connect)}


@both_ways
def test_only_the_sandbox_hides_files_and_network(tmp_path, flags, capsys):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        students = reach(tmp_path, listener)
        graded = grade(tmp_path, students, *flags)
    expected = "ok" if flags else "error in a; error in c"
    assert {name: graded.result(name)[0] for name in students} == dict.fromkeys(students, expected)
    said = capsys.readouterr().err
    assert said.index("NO SANDBOX" if flags else "Sandbox: bubblewrap") < said.index("Grading")


@needs_sandbox
def test_the_sandbox_covers_secrets_inside_what_it_shows(tmp_path, monkeypatch):
    """As in an installed wheel, whose solutions are inside the package."""
    site = tmp_path / "site"
    for name in ("arraylib", "arraycourse"):
        shutil.copytree(sandbox.ROOT / name, site / name, ignore=shutil.ignore_patterns("bundled"))
    bundled = site / "arraycourse" / "bundled" / "solutions" / "01.ipynb"
    bundled.parent.mkdir(parents=True)
    bundled.touch()
    monkeypatch.setattr(sandbox, "ROOT", site)
    look = f"""assert check.__file__.startswith({str(site)!r})
assert not os.path.exists({str(bundled)!r})
assert not any(os.access(p, os.W_OK) for p in [check.__file__, '/', {str(bundled.parents[1])!r}])"""
    assert grade(tmp_path, {"one": probe(look)}).result("one") == ("ok", FULL_MARKS)


def test_a_missing_bubblewrap_is_announced(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert grade(tmp_path, {"one": answered()}).result("one") == ("ok", FULL_MARKS)
    assert "NO SANDBOX: bubblewrap" in capsys.readouterr().err


@needs_sandbox
def test_a_bubblewrap_that_fails_is_not_used(tmp_path, monkeypatch):
    broken = tmp_path / "bwrap"
    broken.write_text("#!/bin/sh\necho no namespaces >&2; exit 1", encoding="utf-8")
    broken.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sandbox, "_APPARMOR_SWITCH", switch := tmp_path / "restrict_userns")
    plain = sandbox.Sandbox((), "bubblewrap does not work here (no namespaces)")
    assert sandbox.choose([]) == plain
    switch.write_bytes(b"0\n")
    assert sandbox.choose([]) == plain

    switch.write_bytes(b"1\n")
    cure = "sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"
    assert "AppArmor" in (why_not := sandbox.choose([]).why_not) and cure in why_not
    assert cure in (sandbox.ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8")


def running_with(word):
    return [p for p in psutil.process_iter(["cmdline"]) if word in (p.info["cmdline"] or [])]


@both_ways
def test_a_submission_starts_clean_and_leaves_nothing(tmp_path, monkeypatch, flags):
    monkeypatch.setenv("INSTRUCTOR_SECRET", "1")
    # As on macOS, a process that has been reaped no longer says when it began.
    ask = psutil.Process.create_time
    monkeypatch.setattr(psutil.Process, "create_time", lambda self: ask(psutil.Process(self.pid)))
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    word = uuid.uuid4().hex
    # The middle process ends at once, so that the sleeper is nobody's child.
    daemon = f"""import subprocess, sys
sleeper = [sys.executable, '-c', 'import time; time.sleep(60)', '{word}']
subprocess.Popen(sleeper, start_new_session=True, stdout=-3, stderr=-3)"""
    work = probe(f"""assert 'INSTRUCTOR_SECRET' not in os.environ and not os.listdir()
open('left-over', 'w').close()
import subprocess; subprocess.run([sys.executable, '-c', {daemon!r}], check=True)""")
    graded = grade(tmp_path, {"one": work, "two": work}, "--jobs", "1", *flags)
    assert graded.result("one") == graded.result("two") == ("ok", FULL_MARKS)
    deadline = time.monotonic() + 2  # a killed process takes a moment to go
    while running_with(word) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not running_with(word)
    assert not list(Path(scratch).iterdir())


@needs_sandbox
def test_a_swarm_of_processes_is_stopped(tmp_path):
    swarm = """import subprocess
for child in [subprocess.Popen(['sleep', '60']) for _ in range(70)]: child.wait()"""
    graded = grade(tmp_path, {"one": answered(b=swarm)})
    assert graded.result("one") == ("too many processes in b", FULL_MARKS - 2)
