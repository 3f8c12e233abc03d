"""Time `arraycourse grade` beside stock `nbgrader autograde`, and on a class ten times the size.

    python benchmarks/grading.py                          classes of 30 and 300
    python benchmarks/grading.py --students 4 --scale 2   a quick look

Both graders get the same files and must give the same scores. Times are by the clock, from the
start of a command to its end. Memory is the peak resident size, sampled ten times a second.
"""

import argparse
import csv
import json
import os
import platform
import random
import re
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import psutil

from arraycourse import material

ASSIGNMENT = "sheet"


@dataclass
class Run:
    seconds: float = 0.0
    own_mb: float = 0.0  # the command's process
    total_mb: float = 0.0  # with every process that it started


def measure(module: str, *words: object, cwd: Path) -> Run:
    run = Run()
    # Stock nbgrader starts the kernel called "python3", which must be this Python.
    search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with tempfile.TemporaryFile() as log:
        began = time.perf_counter()
        command = psutil.Popen(
            [sys.executable, "-m", module, *map(str, words)],
            cwd=cwd,
            env=os.environ | {"PATH": search},
            stdout=log,
            stderr=log,
        )
        while command.poll() is None:
            with suppress(psutil.Error):
                family = [command, *command.children(recursive=True)]
                sizes = [process.memory_info().rss / 2**20 for process in family]
                run.own_mb = max(run.own_mb, sizes[0])
                run.total_mb = max(run.total_mb, sum(sizes))
            time.sleep(0.1)
        run.seconds = time.perf_counter() - began
        if command.returncode:
            log.seek(0)
            sys.exit(f"{module} failed:\n{log.read().decode(errors='replace')[-3000:]}")
    return run


def write_class(folder: Path, name: str, size: int) -> None:
    """Submissions as nbgrader collects them: 70% of answers right, 20% wrong and 10% blank."""
    solution = json.loads((material.folder("solutions") / name).read_bytes())
    worked = {cell["id"]: "".join(cell["source"]) for cell in solution["cells"]}
    chance = random.Random(0)
    for number in range(size):
        notebook = json.loads((material.folder("exercises") / name).read_bytes())
        for cell in notebook["cells"]:
            if cell["metadata"].get("nbgrader", {}).get("solution"):
                blank = "".join(cell["source"])
                choices = [worked[cell["id"]], re.sub(r"(?m)\.\.\.$", "0.123", blank), blank]
                cell["source"] = chance.choices(choices, [7, 2, 1])[0] + f"\n# Student {number}"
        path = folder / f"student{number:03}" / ASSIGNMENT / name
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(notebook), encoding="utf-8")


def scores(table: Path, student_column: str) -> dict[str, float]:
    with open(table, encoding="utf-8-sig", newline="") as file:
        return {row[student_column]: float(row["score"]) for row in csv.DictReader(file)}


def ours(submissions: Path, *flags: str) -> tuple[Run, dict[str, float]]:
    with tempfile.TemporaryDirectory() as out:
        words = ["grade", submissions, "--out", out, *flags]
        run = measure("arraycourse", *words, cwd=submissions.parent)
        return run, scores(Path(out, "grades.csv"), "student")


def stock(course: Path, name: str) -> tuple[Run, dict[str, float]]:
    """Only `autograde` is timed. It writes no feedback and no table: those are further commands."""
    (course / "source" / ASSIGNMENT).mkdir(parents=True)
    shutil.copy(material.folder("solutions") / name, course / "source" / ASSIGNMENT)
    measure("nbgrader", "generate_assignment", ASSIGNMENT, cwd=course)
    run = measure("nbgrader", "autograde", ASSIGNMENT, cwd=course)
    measure("nbgrader", "export", cwd=course)
    return run, scores(course / "grades.csv", "student_id")


def report(label: str, size: int, run: Run) -> None:
    figures = f"{run.seconds:.1f} s | {run.own_mb:.0f} MB | {run.total_mb:.0f} MB"
    print(f"| {label} | {size} | {figures} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--students", type=int, default=30, help="size of the class (default: 30)")
    parser.add_argument(
        "--scale", type=int, default=10, help="how much larger the large class is; 0 leaves it out"
    )
    parser.add_argument("--exercise", default="04", help="its number (default: 04)")
    parser.add_argument("--no-peer", action="store_true", help="leave stock nbgrader out")
    args = parser.parse_args()
    found = sorted(material.folder("solutions").glob(f"{args.exercise}*.ipynb"))
    if not found or args.students < 1:
        parser.error("give the number of an exercise, such as 04, and at least one student")
    name, size = found[0].name, args.students

    print(f"{name}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}, ", end="")
    print(f"Python {platform.python_version()}, nbgrader {version('nbgrader')}\n")
    print("| Command | Submissions | Time | Its own memory | With its children |")
    print("|---|--:|--:|--:|--:|")
    conclusions = []
    with tempfile.TemporaryDirectory() as folder:
        course, large = Path(folder, "course"), Path(folder, "large")
        write_class(course / "submitted", name, size)
        small, our_scores = ours(course / "submitted")
        report("`arraycourse grade`", size, small)
        if not args.no_peer:
            serial, _ = ours(course / "submitted", "--jobs", "1")
            report("`arraycourse grade --jobs 1`", size, serial)
            peer, peer_scores = stock(course, name)
            report("`nbgrader autograde`", size, peer)
            if peer_scores != our_scores:
                sys.exit(f"The scores differ:\n{our_scores}\n{peer_scores}")
            conclusions.append(
                f"Same scores, {peer.seconds / small.seconds:.1f} times as fast as nbgrader "
                f"(target: 3), and {peer.seconds / serial.seconds:.1f} times with one job."
            )
        if args.scale:
            write_class(large, name, size * args.scale)
            big, _ = ours(large)
            report("`arraycourse grade`", size * args.scale, big)
            conclusions.append(
                f"{args.scale} times the class takes {big.seconds / small.seconds:.1f} times as "
                f"long, in {big.total_mb / small.total_mb:.2f} times the memory."
            )
    print("", *conclusions, sep="\n")


if __name__ == "__main__":
    main()
