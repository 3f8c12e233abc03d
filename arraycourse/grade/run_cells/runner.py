"""The process in which one submission runs: an IPython shell that takes a cell at a time.

Requests arrive as lines of JSON on standard input, and each reply repeats its request's token.
Both pipes are moved before any student code runs, so nothing printed can pass for a reply. A
test is sent only when its turn comes. There is no Jupyter kernel: one costs time to start, and
listens on ports that the submission could reach.
"""

import ast
import builtins
import gc
import getpass
import importlib
import json
import numbers
import os
import re
import signal
import symtable
import sys
import threading
import time
import traceback
from contextlib import nullcontext, suppress
from decimal import Decimal
from typing import Any, NoReturn

from arraycourse.grade.results import Outcome
from arraycourse.grade.run_cells import given_numbers
from arraycourse.grade.run_cells.guard import PACKAGES, Libraries, Names

Reply = dict[str, Any]

_TEST_FILE = "<test>"
_MAX_TEXT = 800  # characters of an error or a hint: a paragraph of feedback
# These install packages, open windows or wait for a person.
_IDLE_MAGICS = ("matplotlib", "gui", "pip", "uv", "conda", "mamba", "micromamba", "debug", "pdb")


class InputRequested(BaseException):
    """Not an Exception, so that `while True: try: input()` ends at once."""


_RESERVE_BYTES = 2**22  # kept from a cell that takes all memory, so that there is room to reply


def main() -> None:
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # Taken now, since a submission could replace them.
    loads, dumps, getpid, pid = json.loads, json.dumps, os.getpid, os.getpid()
    session = None
    for line in requests:
        request = loads(line)
        if session is None:
            session, reply = Session(request), {"outcome": Outcome.PASSED}
        else:
            reserve = bytes(_RESERVE_BYTES)
            try:
                reply = session.run(request)
            except MemoryError:  # The cell has left too little even to report that.
                reply = {"outcome": Outcome.MEMORY}
            del reserve
        if getpid() != pid:  # the cell forked
            break
        replies.write(dumps({**reply, "token": request["token"]}).encode() + b"\n")
    os._exit(0)


class Session:
    """The shell and its guards. The first request has its settings, and each later one a cell."""

    def __init__(self, settings: dict[str, Any]) -> None:
        _limit_resources(settings["memory_bytes"], settings["disk_bytes"])
        if settings["grader_pid"]:
            threading.Thread(target=_end_with, args=[settings["grader_pid"]], daemon=True).start()
        gc.disable()  # imports make no garbage, and take a tenth less time without the search
        self._shell = _shell()
        from IPython.core.inputtransformer2 import TransformerManager

        # Not the shell's own transformer, which a submission can add to.
        self._to_python = TransformerManager().transform_cell
        for name in settings["modules"]:
            # Now, so that the guard sees it untouched. If it fails, its cell will say so.
            with suppress(Exception):
                importlib.import_module(name)
        gc.freeze()
        gc.enable()
        sys.path.append(os.getcwd())
        self._namespace = self._shell.user_ns
        self._names = Names(self._namespace, settings["students_own"])
        self._libraries = Libraries()
        self._streams = sys.stdout, sys.stderr
        self._recursion_limit = sys.getrecursionlimit()

    def run(self, request: dict[str, Any]) -> Reply:
        if request["role"] == "test":
            reply = self._run_test(request["source"])
            if reply["outcome"] is Outcome.WRONG and reply.get("student_number"):
                again = self._run_test(request["source"], with_standard_numbers=True)
                is_right = again["outcome"] is Outcome.PASSED and again.get("points") != 0
                reply["fits_standard"] = is_right
        elif request["role"] == "given":
            with self._names.learning(self._assigned(request["source"])):
                reply = self._run_cell(request["source"])
            self._libraries.update()
            reply |= self._numbers(request["source"])
        else:
            reply = self._run_cell(request["source"])
            reply["altered"] = self._libraries.restore()[:3]
            self._libraries.forget_new_checks()
        self._tidy()
        return reply

    def _run_cell(self, source: str) -> Reply:
        result = self._shell.run_cell(source, store_history=True)
        error = result.error_before_exec or result.error_in_exec
        if error is None:
            return {"outcome": Outcome.PASSED}
        crashes = sys.modules.get("arraylib.check.crashes")
        advice = f"\n{crashes.meaning(error, source)}".rstrip() if crashes else ""
        if isinstance(error, SyntaxError) and result.error_before_exec:
            return {"outcome": Outcome.SYNTAX, "text": f"Line {error.lineno}: {error.msg}{advice}"}
        lines = [n for f, n in traceback.walk_tb(error.__traceback__) if self._is_cell(f)]
        where = f"Line {lines[0]}: " if lines else ""
        return {"outcome": _accident(error), "text": where + _describe(error) + advice}

    def _run_test(self, source: str, with_standard_numbers: bool = False) -> Reply:
        """Run a test outside the shell, whose hooks could rewrite it or swallow its failure."""
        sys.settrace(None)
        sys.setprofile(None)
        numbers: Reply = {}
        standard = given_numbers.standard(source, self._namespace)
        try:
            python = self._to_python(source)
            tree = ast.parse(python)
            used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
            last = ast.Expression(ast.Constant(None))
            if tree.body and isinstance(statement := tree.body[-1], ast.Expr):
                last = ast.Expression(statement.value)
                tree.body.pop()
            body = compile(tree, _TEST_FILE, "exec", optimize=0)
            tail = compile(ast.fix_missing_locations(last), _TEST_FILE, "eval")
            with self._names.restored(used):
                numbers = self._numbers(source)
                with standard if with_standard_numbers else nullcontext():
                    exec(body, self._namespace)
                    value = eval(tail, self._namespace)
            reply: Reply = {"outcome": Outcome.PASSED}
            if not python.rstrip().endswith(";"):
                reply |= _credit(value)
        except BaseException as error:
            reply = self._failure(error)
        # A test may patch numpy for its own ends. It has no reason to leave the checks changed.
        altered = [name for name in self._libraries.restore() if name.startswith(PACKAGES)]
        self._libraries.update()
        if altered:
            reply = {"outcome": Outcome.ALTERED, "altered": altered[:3]}
        return reply | numbers

    def _numbers(self, source: str) -> Reply:
        try:
            found = given_numbers.describe(source, self._namespace)
        except Exception:  # The student number can be any object.
            return {}
        return {name: text[:_MAX_TEXT] for name, text in found.items()}

    def _failure(self, error: BaseException) -> Reply:
        """Why a test failed. Only `private` may repeat the test's or the error's own words."""
        reply: Reply = {"private": _describe(error)}
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        from_student = any(map(self._is_cell, frames))
        check_failed = getattr(sys.modules.get("arraylib.check"), "CheckFailed", None)
        if check_failed and isinstance(error, check_failed) and not from_student:
            return reply | _verdict(error)
        if isinstance(error, AssertionError):
            return reply | {"outcome": Outcome.WRONG}
        return reply | {"outcome": _accident(error), "text": _standard_name(error)}

    def _is_cell(self, frame: Any) -> bool:
        """Whether the frame runs code of the notebook's, other than a test."""
        return frame.f_globals is self._namespace and frame.f_code.co_filename != _TEST_FILE

    def _assigned(self, source: str) -> set[str]:
        try:
            symbols = symtable.symtable(self._to_python(source), "<given>", "exec").get_symbols()
        except SyntaxError:
            return set()
        return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}

    def _tidy(self) -> None:
        """Undo what a cell may leave behind that would upset the next."""
        sys.setrecursionlimit(self._recursion_limit)
        sys.stdout, sys.stderr = self._streams
        with suppress(Exception):
            sys.stdout.flush()
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")  # as a notebook does after each cell


def _shell() -> Any:
    """An IPython shell that shows nothing, installs nothing and waits for nobody."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    def ignore(*args: object, **kwargs: object) -> None:
        pass

    def refuse_input(*args: object, **kwargs: object) -> NoReturn:
        raise InputRequested

    class Shell(InteractiveShell):
        showtraceback = showsyntaxerror = enable_gui = ignore

        def ask_exit(self) -> NoReturn:
            raise SystemExit

    config = Config({"HistoryManager": {"enabled": False}})
    shell: Any = Shell.instance(config=config, display_page=True)
    # Nobody sees the output, so no time goes into drawing figures or typesetting formulas.
    shell.display_formatter.format = lambda *args, **kwargs: ({}, {})
    for name in _IDLE_MAGICS:
        shell.register_magic_function(ignore, "line", name)
    builtins.input = getpass.getpass = refuse_input
    return shell


def _credit(value: Any) -> Reply:
    """What a test's last line says: a number is nbgrader's partial credit, and False a failure."""
    if value is None:
        return {}
    import numpy as np

    if type(value).__module__.startswith("sympy"):
        if type(value).__name__ in ("BooleanTrue", "BooleanFalse"):
            value = bool(value)
        elif getattr(value, "is_number", False) and value.is_real:
            value = float(value)
    if isinstance(value, bool | np.bool_) or (
        isinstance(value, np.ndarray) and value.dtype == bool
    ):
        return {} if np.all(value) else {"outcome": Outcome.WRONG, "private": "It ends in False."}
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, numbers.Real | Decimal):
        return {"points": points if (points := float(value)) > 0 else 0.0}  # nan too
    return {}


def _verdict(failed: Any) -> Reply:
    """The reply for a check that failed."""
    hint = str(failed.hint)[:_MAX_TEXT]
    # A check catches what the student's function raises, and names it in the hint.
    if caught := re.search(r"raised (MemoryError|SystemExit)", hint):
        return {"outcome": _accident(getattr(builtins, caught[1])())}
    return {"outcome": Outcome.WRONG if failed.attempted else Outcome.NOT_ATTEMPTED, "hint": hint}


def _accident(error: BaseException) -> Outcome:
    """The outcome for a cell or test that raised this."""
    if isinstance(error, SystemExit | KeyboardInterrupt):
        return Outcome.EXIT
    if isinstance(error, InputRequested):
        return Outcome.INPUT
    if isinstance(error, MemoryError):
        return Outcome.MEMORY
    if isinstance(error, NotImplementedError):
        return Outcome.NOT_ATTEMPTED
    return Outcome.ERROR


def _describe(error: BaseException) -> str:
    return "".join(traceback.format_exception_only(error)).strip()[:_MAX_TEXT]


def _standard_name(error: BaseException) -> str:
    """The error's nearest built-in class. The name of a student's own could leak a hidden input."""
    return next(kind.__name__ for kind in type(error).__mro__ if kind.__module__ == "builtins")


def _limit_resources(memory_bytes: int, disk_bytes: int) -> None:
    """Hard limits where the system has them. The grader also watches from outside."""
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: disk_bytes}
    if sys.platform == "linux":
        limits[resource.RLIMIT_DATA] = memory_bytes
    for kind, most in limits.items():
        with suppress(ValueError, OSError):  # a lower limit is already in force
            resource.setrlimit(kind, (most, most))


def _end_with(grader_pid: int) -> None:
    """Do not loop for ever if the grader is killed before it can clear up."""
    import psutil

    while psutil.pid_exists(grader_pid):
        time.sleep(0.5)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
