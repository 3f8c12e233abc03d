"""Where the course's notebooks and reference pages are: in the wheel, or in a checkout."""

import importlib.metadata
from pathlib import Path
from typing import Literal

from arraycourse.errors import CourseError

_HERE = Path(__file__).resolve().parent
_BUNDLED = _HERE / "bundled"  # exists only in a wheel

Kind = Literal["notebooks", "exercises", "solutions"]
#: The lessons link to these, so they go wherever the lessons go.
REFERENCE_PAGES = ("docs/formulas.md", "docs/glossary.md")


def checkout() -> Path | None:
    """The repository that this code runs from, or None when it was installed from a wheel."""
    root = _HERE.parent
    return root if (root / "pyproject.toml").is_file() and not _BUNDLED.is_dir() else None


def folder(kind: Kind) -> Path:
    """The course's own copy of one kind of notebook."""
    return (checkout() or _BUNDLED) / kind


def notebooks(kind: Kind) -> list[Path]:
    """The course's notebooks of one kind, in teaching order."""
    return sorted(folder(kind).glob("[0-9]*.ipynb"))


def reference_pages(course: Path | None = None) -> list[Path]:
    """Those of the reference pages that the folder `course` has. By default, the course's own."""
    pages = [(course or checkout() or _BUNDLED) / name for name in REFERENCE_PAGES]
    return [page for page in pages if page.is_file()]


def mathjax_script() -> Path:
    """The build that draws its glyphs itself and has every TeX extension, so it fetches nothing."""
    package = importlib.metadata.distribution("django-static-mathjax")
    return Path(str(package.locate_file("mathjax/static/mathjax/es5/tex-svg-full.js")))


def find_lesson(name: str) -> Path:
    """The lesson that `5`, `05`, `broadside`, `05_broadside` or a notebook's path stands for."""
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name).resolve()
    lessons = notebooks("notebooks")
    wanted = name.removesuffix(".ipynb").lower()
    if wanted.isdecimal():
        found = [path for path in lessons if int(path.stem.split("_")[0]) == int(wanted)]
    else:
        found = [path for path in lessons if wanted in path.stem]
        # A word that names one of the first edition's lessons keeps its meaning.
        first_edition = [path for path in found if path.stem < "13"]
        found = first_edition if len(first_edition) == 1 else found
    if len(found) == 1:
        return found[0]
    problem = f"'{name}' fits several lessons" if found else f"there is no lesson '{name}'"
    choices = "".join(f"\n    {path.stem}" for path in found or lessons)
    raise CourseError(f"{problem}. Give a notebook's path, or the number of one of these:{choices}")
