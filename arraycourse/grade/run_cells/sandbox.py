"""What a submission can see: its environment and, where bubblewrap works, its file system."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import arraylib
from arraycourse import material
from arraycourse.grade.run_cells.guard import PACKAGES

#: The folder that holds both packages: a checkout, or site-packages.
ROOT = Path(arraylib.__file__).resolve().parent.parent
_SYSTEM = (
    *("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"),
    *("/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/localtime"),
)
_WINDOWS_NEEDS = ("SYSTEMROOT", "WINDIR", "COMSPEC", "PATHEXT", "PROCESSOR_ARCHITECTURE")
_ONE_THREAD = ("OMP", "OPENBLAS", "MKL")
_APPARMOR_SWITCH = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
_APPARMOR_CURE = """.
AppArmor denies it the namespaces that it needs, as on Ubuntu from 24.04. Until the next restart,
    sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
allows them to every program. docs/troubleshooting.md says how to allow them to bubblewrap alone"""


@dataclass(frozen=True)
class Sandbox:
    """A way to start Python for a submission. With no `bubblewrap`, it is a plain process."""

    bubblewrap: tuple[str, ...] = ()
    why_not: str = ""

    def python(self, code: str, scratch: Path) -> list[str]:
        """The command that runs `code` with this arraylib, in `scratch`/work."""
        root, sites = str(ROOT), [str(path) for path in _site_folders()]
        prelude = (
            f"import sys; sys.path += [path for path in {sites!r} if path not in sys.path]; "
            f"sys.path[:0] = [] if {root!r} in sys.path else [{root!r}]; "
        )
        python = [sys.executable, "-s", "-P", "-c", prelude + code]
        if not self.bubblewrap:
            return python
        program, *mounts = self.bubblewrap
        return [
            program,
            *("--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"),
            *("--proc", "/proc", "--dev", "/dev", "--bind", str(scratch / "tmp"), "/dev/shm"),
            # First, because Python itself may be installed under /tmp.
            *("--bind", str(scratch / "tmp"), "/tmp"),
            *mounts,
            *("--bind", str(scratch), "/scratch", "--chdir", "/scratch/work"),
            *("--remount-ro", "/dev", "--remount-ro", "/"),
            *python,
        ]

    def environment(self, scratch: Path) -> dict[str, str]:
        """Every variable that the submission gets. None of the instructor's secrets is here."""
        home = Path("/scratch") if self.bubblewrap else scratch
        search = [str(Path(sys.executable).parent), "/usr/local/bin", "/usr/bin", "/bin"]
        return {
            **{name: os.environ[name] for name in _WINDOWS_NEEDS if name in os.environ},
            # conda's Python finds its DLLs through PATH.
            "PATH": os.environ.get("PATH", "") if os.name == "nt" else os.pathsep.join(search),
            **({"LD_LIBRARY_PATH": path} if (path := os.environ.get("LD_LIBRARY_PATH")) else {}),
            **dict.fromkeys(("HOME", "USERPROFILE", "IPYTHONDIR", "MPLCONFIGDIR"), str(home)),
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(home / "tmp")),
            **{f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD},
            **dict.fromkeys(("USER", "USERNAME"), "student"),
            "MPLBACKEND": "agg",
            "PLOTLY_RENDERER": "plotly_mimetype",  # the default opens a browser
            "PIP_NO_INDEX": "1",
            "PYTHONBREAKPOINT": "0",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
        }


def choose(private: list[Path]) -> Sandbox:
    """Bubblewrap if it works here, showing Python and the system but nothing in `private`."""
    if sys.platform != "linux":
        return Sandbox(why_not="bubblewrap exists only on Linux")
    program = shutil.which("bwrap")
    if not program:
        return Sandbox(why_not="bubblewrap is not installed (its package is called bubblewrap)")
    sandbox = Sandbox((program, *_mounts(private)))
    with tempfile.TemporaryDirectory(prefix="arraycourse-") as folder:
        scratch = lay_out(Path(folder))
        trial = subprocess.run(
            sandbox.python("pass", scratch),
            env=sandbox.environment(scratch),
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
    if trial.returncode == 0:
        return sandbox
    complaint = trial.stderr.decode(errors="replace").strip().partition("\n")[0]
    why_not = f"bubblewrap does not work here ({complaint})"
    with suppress(OSError):
        if _APPARMOR_SWITCH.read_bytes().strip() == b"1":
            why_not += _APPARMOR_CURE
    return Sandbox(why_not=why_not)


def lay_out(scratch: Path) -> Path:
    """Make the folders that `Sandbox` expects in a scratch folder, and return that."""
    for name in ("work", "tmp"):
        (scratch / name).mkdir()
    return scratch


def _site_folders() -> list[Path]:
    """Where packages are installed. Any other folder on the path may be the instructor's own."""
    folders = (Path(entry).absolute() for entry in sys.path)
    return [folder for folder in folders if folder.name in ("site-packages", "dist-packages")]


def _mounts(private: list[Path]) -> list[str]:
    """Bubblewrap's options that show Python and the system, read-only, and cover any secrets."""
    sites = _site_folders()
    packages = [ROOT / name for name in PACKAGES]
    # Not a whole prefix: a virtual environment can share its folder with anything.
    shown = {Path(path) for path in _SYSTEM} | {*packages, *sites, *_interpreter_folders()}
    for prefix in (sys.prefix, sys.base_prefix):
        shown |= {Path(prefix, name) for name in ("bin", "lib", "lib64", "pyvenv.cfg")}
    shown = {path for path in shown if path.exists()}

    secrets = [*private, material.folder("solutions"), Path.home(), Path(tempfile.gettempdir())]
    secrets += [root / "arraycourse" / "bundled" for root in (ROOT, *sites)]
    if ROOT not in [path.resolve() for path in sites]:
        secrets.append(ROOT)  # a checkout, with the solutions in its history too
    # Most secrets are simply not mounted. One inside something shown is covered, by every route.
    covered = {
        root / secret.resolve().relative_to(root.resolve()): secret.is_dir()
        for secret in secrets
        for root in shown
        if secret.exists() and root.resolve() in secret.resolve().parents
    }
    mounts = [(path, ["--ro-bind", str(path), str(path)]) for path in shown]
    for path, is_folder in covered.items():
        cover = ["--tmpfs"] if is_folder else ["--ro-bind", os.devnull]
        mounts.append((path, [*cover, str(path)]))
    words = [word for _, mount in sorted(_outermost(mounts, covered)) for word in mount]
    for path in (path for path, is_folder in covered.items() if is_folder):
        words += ["--remount-ro", str(path)]
    return words


def _outermost(
    mounts: list[tuple[Path, list[str]]], covered: dict[Path, bool]
) -> list[tuple[Path, list[str]]]:
    """Drop a folder that its parent already shows: it may be a link, and no place to mount."""
    paths = {path for path, _ in mounts}

    def is_needed(path: Path) -> bool:
        above = next((parent for parent in path.parents if parent in paths), None)
        return path in covered or above is None or above in covered

    return [(path, mount) for path, mount in mounts if is_needed(path)]


def _interpreter_folders() -> list[Path]:
    """Each folder on the chain of links from a virtual environment's Python to the real one."""
    path = Path(sys.executable)
    folders = [path.parent]
    while path.is_symlink():
        path = Path(os.path.normpath(path.parent / path.readlink()))
        folders.append(path.parent)
    return folders
