"""Start a runner for one submission, hold it to its limits, and leave nothing behind."""

import json
import os
import queue
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psutil

from arraycourse.grade.results import Outcome
from arraycourse.grade.run_cells.sandbox import Sandbox, lay_out

MB = 2**20
_POLL_SECONDS = 0.1  # between looks at the limits
_SEARCH_SECONDS = 0.4  # finding descendants reads the whole process table
_START_SECONDS = 300.0  # for the imports, which a first run on a slow disk must compile
_MAX_REPLY_BYTES = 2**16  # The runner cuts its texts far shorter.
_KEPT_OUTPUT_BYTES = 1000  # enough for the last line of a traceback
_BLOCK_BYTES = 4096  # Even an empty file takes this much of a disk.
_MARKER = "ARRAYCOURSE_SUBMISSION"  # an environment variable, which every descendant inherits


@dataclass(frozen=True)
class Limits:
    seconds: float = 30.0  # of processor time for a cell; twice as much by the clock
    memory_mb: int = 2048
    output_mb: int = 10  # for a cell
    disk_mb: int = 200
    processes: int = 64


@dataclass(frozen=True)
class Reply:
    outcome: Outcome
    text: str = ""
    hint: str = ""
    private: str = ""  # may quote a hidden test: for the instructor's eyes only
    points: float | None = None
    altered: tuple[str, ...] = ()
    numbers: str = ""  # those of a question whose numbers vary
    student_number: str = ""  # that chose them
    fits_standard: bool = False  # The test failed, and passes with the standard numbers.


class Stopped(Exception):
    """The instructor pressed Ctrl-C."""


class FailedToStart(Exception):
    """The runner ended before it was given any of the submission."""


class RunnerProcess:
    """One run of one submission, in a new scratch folder. `close` must follow."""

    def __init__(
        self, sandbox: Sandbox, limits: Limits, files: Mapping[str, Path], stop: threading.Event
    ) -> None:
        """`files` maps places under the scratch folder to what is copied there."""
        self._sandbox, self._limits, self._stop = sandbox, limits, stop
        self._folder = tempfile.TemporaryDirectory(
            prefix="arraycourse-", ignore_cleanup_errors=True
        )
        self._scratch = lay_out(Path(self._folder.name))
        for place, original in files.items():
            (self._scratch / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, self._scratch / place)
        self._mark = secrets.token_hex(8)
        code = "from arraycourse.grade.run_cells.runner import main; main()"
        self._child = subprocess.Popen(
            sandbox.python(code, self._scratch),
            cwd=self._scratch / "work",
            env={**sandbox.environment(self._scratch), _MARKER: self._mark},
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Ctrl-C must reach only the grader, or it would be marked as the student's exit.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._root = psutil.Process(self._child.pid)
        self._family = {self._root}
        self._replies: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._token = ""
        self._output_bytes = 0
        self._last_output = b""
        self._readers = [
            threading.Thread(target=self._read_replies, args=[self._child.stdout], daemon=True),
            threading.Thread(target=self._read_output, args=[self._child.stderr], daemon=True),
        ]
        for reader in self._readers:
            reader.start()

    def start(self, modules: list[str], students_own: list[str]) -> None:
        """Wait for Python and the libraries to load, which no cell is charged for."""
        settings = {
            "modules": modules,
            "students_own": students_own,
            "memory_bytes": self._limits.memory_mb * MB,
            "disk_bytes": self._limits.disk_mb * MB,
            "grader_pid": None if self._sandbox.bubblewrap else os.getpid(),
        }
        outcome = self._ask(settings, _START_SECONDS).outcome
        if outcome is not Outcome.PASSED:
            last_line = self._last_output.decode(errors="replace").strip().rpartition("\n")[2]
            raise FailedToStart(f"Python did not start ({last_line or outcome})")
        self._find_family()

    def run(self, role: str, source: str) -> Reply:
        return self._ask({"role": role, "source": source}, self._limits.seconds)

    def close(self) -> None:
        """Kill the runner and all that it started, and remove its folder."""
        self._find_family()
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)
        _kill(self._family)
        self._child.wait()
        if not self._sandbox.bubblewrap:
            for _ in range(10):  # one may start another while it is being found
                if not _kill(self._strays()):
                    break
        for reader in self._readers:
            reader.join(timeout=5)  # a pipe ends when the last process that holds it is gone
        if self._child.stdin:
            self._child.stdin.close()
        self._folder.cleanup()

    def _ask(self, request: dict[str, Any], seconds: float) -> Reply:
        """The runner's reply to a request, or the limit that it broke while it worked on it."""
        self._token = secrets.token_hex(16)
        self._output_bytes = 0
        line = json.dumps({**request, "token": self._token}).encode() + b"\n"
        began = searched = time.monotonic()
        processor = _processor_seconds(self._family)
        # In a thread, because a runner that has stopped reading would block the write for ever.
        threading.Thread(target=self._send, args=[line], daemon=True).start()
        while not self._stop.is_set():
            try:
                answer = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() - searched > _SEARCH_SECONDS:
                    self._find_family()
                    searched = time.monotonic()
                if self._child.poll() is not None:
                    return Reply(Outcome.CRASH)
                if (
                    _processor_seconds(self._family) - processor > seconds
                    or time.monotonic() - began > 2 * seconds
                ):
                    return Reply(Outcome.TIMEOUT)
                if excess := self._excess():
                    return Reply(excess)
            else:
                excess = self._excess()
                return Reply(excess) if excess else _reply(answer)
        raise Stopped

    def _excess(self) -> Outcome | None:
        """The limit, other than time, that the submission is over, if any."""
        if self._output_bytes > self._limits.output_mb * MB:
            return Outcome.OUTPUT
        if len(self._family) > self._limits.processes:
            return Outcome.PROCESSES
        resident = 0
        for process in self._family:
            with suppress(psutil.Error):
                resident += process.memory_info().rss
        if resident > self._limits.memory_mb * MB:
            return Outcome.MEMORY
        if _fills(self._scratch, self._limits.disk_mb * MB):
            return Outcome.DISK
        return None

    def _find_family(self) -> None:
        """Add the runner's new descendants, and keep orphans, but drop those that have ended."""
        with suppress(psutil.Error):
            self._family.update(self._root.children(recursive=True))
        self._family = {process for process in self._family if process.is_running()}

    def _strays(self) -> set[psutil.Process]:
        """Processes that left the family between two looks. They still carry its marker."""
        # The grader's own start: the runner has been reaped, and macOS has forgotten its times.
        earliest = psutil.Process().create_time()
        strays = set()
        for pid in psutil.pids():
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if (
                    process.create_time() >= earliest
                    and process.environ().get(_MARKER) == self._mark
                ):
                    strays.add(process)
        return strays

    def _send(self, line: bytes) -> None:
        rest = memoryview(line)
        with suppress(OSError, ValueError):  # the runner has ended, which `_ask` will see
            while rest and self._child.stdin:
                rest = rest[self._child.stdin.write(rest) :]

    def _read_replies(self, pipe: IO[bytes]) -> None:
        """Queue each line that has the present request's token. Any other counts as output."""
        pending = b""
        with pipe:
            while chunk := pipe.read(_MAX_REPLY_BYTES):
                self._output_bytes += len(chunk)
                *lines, pending = (pending[-_MAX_REPLY_BYTES:] + chunk).split(b"\n")
                for line in lines:
                    with suppress(ValueError, RecursionError):
                        answer = json.loads(line)
                        if isinstance(answer, dict) and answer.get("token") == self._token:
                            self._token = secrets.token_hex(16)  # one reply to a request
                            self._replies.put(answer)

    def _read_output(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(_MAX_REPLY_BYTES):
                self._output_bytes += len(chunk)
                self._last_output = (self._last_output + chunk)[-_KEPT_OUTPUT_BYTES:]


def _reply(answer: dict[str, Any]) -> Reply:
    """The runner's answer, checked, since it shares a process with the submission."""

    def text(value: object) -> str:
        return str(value).encode(errors="replace").decode()

    try:
        return Reply(
            Outcome(answer["outcome"]),
            text(answer.get("text", "")),
            text(answer.get("hint", "")),
            text(answer.get("private", "")),
            float(answer["points"]) if "points" in answer else None,
            tuple(map(text, answer.get("altered", ()))),
            text(answer.get("numbers", "")),
            text(answer.get("student_number", "")),
            bool(answer.get("fits_standard")),
        )
    except (KeyError, TypeError, ValueError):
        return Reply(Outcome.CRASH)


def _processor_seconds(family: set[psutil.Process]) -> float:
    seconds = 0.0
    for process in family:
        with suppress(psutil.Error):
            times = process.cpu_times()
            seconds += times.user + times.system
    return seconds


def _fills(folder: Path, allowance: int) -> bool:
    """Whether the folder's files take up `allowance` bytes or more."""
    for parent, folders, files in os.walk(folder):
        for name in folders + files:
            with suppress(OSError):
                allowance -= max(os.lstat(os.path.join(parent, name)).st_size, _BLOCK_BYTES)
            if allowance <= 0:
                return True
    return False


def _kill(processes: set[psutil.Process]) -> bool:
    """Kill them, and return whether there were any."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    return bool(processes)
