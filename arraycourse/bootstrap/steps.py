"""Runs one step of the installation, and explains its failure."""

import platform
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Mapping, Sequence

from arraycourse.bootstrap.environment import ROOT, VENV, SetupError

LOG = VENV / "course-install.log"

# Signs in pip's output, and the advice for each. The order matters: without a network, pip also
# says that it found no matching distribution.
_CAUSES = (
    (("No space left", "not enough space", "quota exceeded"), "The disk is full. Free 2 GB."),
    (
        ("File name too long", "Long Path support", "WinError 206"),
        "A path is too long. Move the course to a short one, such as C:\\arrays.",
    ),
    (
        ("CERTIFICATE_VERIFY_FAILED",),
        "The package index's certificate is not trusted. Log in to this network, use another,\n"
        "or set PIP_CERT to your organisation's certificate file.",
    ),
    (
        ("Retrying (", "Connection", "timed out"),
        "Check the network connection. Behind a proxy, set HTTPS_PROXY.",
    ),
    (
        ("No matching distribution", "ResolutionImpossible"),
        "A package has no ready-made wheel for Python {version} on {system}, and the course never\n"
        "compiles one. Use a Python listed in docs/install.md, such as a 64-bit 3.13.\n"
        "If yours is listed, check the network connection and pip's index settings.",
    ),
)


def step(command: Sequence[str], variables: Mapping[str, str] | None = None) -> None:
    """Run `command` with these environment `variables`, showing that it is alive."""
    began = time.monotonic()
    on_terminal = sys.stdout.isatty()
    width = shutil.get_terminal_size().columns - 1
    with LOG.open("ab") as log:
        start = log.tell()
        job = subprocess.Popen(
            command, cwd=ROOT, env=variables, stdout=log, stderr=log, close_fds=False
        )
        while True:
            try:
                job.wait(timeout=0.5 if on_terminal else 15)  # In a log each report is a line.
                break
            except subprocess.TimeoutExpired:
                last = "".join(_log_lines(start)[-1:]).strip()
                news = f"  {time.monotonic() - began:3.0f} s  {last}"[:width]
                print(news.ljust(width), end="\r" if on_terminal else "\n", flush=True)
            except KeyboardInterrupt:
                job.kill()
                job.wait()
                raise
    if on_terminal:
        print(" " * width, end="\r")
    if job.returncode:
        lines = _log_lines(start)
        # Without a network, pip ends on a conflict between versions that does not exist.
        retries = [line for line in lines if "Retrying (Retry(total=0" in line]
        tail = "\n".join(line[:400] for line in retries[-1:] or lines[-8:])
        raise SetupError(
            f"That step failed:\n{tail}\n\n{advice(' '.join(lines))}\n"
            "Then run the same command again.\n"
            f"The whole output is in {LOG}; docs/troubleshooting.md has more."
        )


def advice(output: str) -> str:
    """What to do about a step that failed with this `output`."""
    for signs, remedy in _CAUSES:
        if any(sign in output for sign in signs):
            return remedy.format(version=platform.python_version(), system=sysconfig.get_platform())
    return "Check the network connection and the free disk space."


def _log_lines(start: int) -> list[str]:
    # ASCII, since a console may not be able to show pip's box drawing.
    lines = LOG.read_bytes()[start:].decode("ascii", "ignore").splitlines()
    return [line for line in lines if line.strip()]
