"""Which pages an export has, and the links between them."""

import html
import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import jinja2
from markupsafe import Markup
from nbformat import NotebookNode

from arraycourse import material
from arraycourse.deck import deck_of, shown_cells
from arraycourse.export.cells import CODE_STYLE, Cell, render_cells, title_of
from arraycourse.export.explorers.plan import Plan, plans_of
from arraycourse.export.hosted import Hosting
from arraycourse.export.sheet import questions_and_hints, with_standard_numbers
from arraycourse.lab import FRONTEND
from arraycourse.notebook_files import read_page
from arraylib.explore.base import picture

_HERE = Path(__file__).resolve().parent
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_LINK = re.compile(r'(<a\b[^>]*?) href="([^"]*)"')


@dataclass
class Page:
    """A notebook or a reference page, and where it goes. The site has the course's folders."""

    kind: str
    path: Path
    notebook: NotebookNode
    #: Of its live explorers.
    plans: dict[str, Plan]

    @property
    def title(self) -> str:
        return title_of(self.notebook, self.path.stem)

    def address(self, suffix: str = ".html", folder: str | None = None) -> str:
        return f"{folder or self.kind}/{self.path.stem}{suffix}"


class Site:
    """The export of the course in `source`."""

    def __init__(
        self, source: Path, with_solutions: bool, hosting: Hosting | None, live: bool
    ) -> None:
        self._hosting = hosting
        kinds = ["notebooks", "exercises", *(["solutions"] if with_solutions else [])]
        paths = [path for kind in kinds for path in sorted((source / kind).glob("[!.]*.ipynb"))]
        self._pages = [
            Page(path.parent.name, path, notebook, plans_of(notebook) if live else {})
            for path in [*paths, *material.reference_pages(source)]
            for notebook in [read_page(path)]
        ]
        self.clips = {
            clip for page in self._pages for plan in page.plans.values() for clip in plan.clips
        }
        # A lesson, its exercises and their solutions share a file name.
        self._topics: dict[str, dict[str, Page]] = {}
        for page in self._pages:
            self._topics.setdefault(page.path.stem, {})[page.kind] = page
        self._addresses = {page.address(page.path.suffix): page.address() for page in self._pages}
        self.dropped_links: set[tuple[str, str]] = set()

    def has(self, kind: str) -> bool:
        return any(page.kind == kind for page in self._pages)

    def files(self) -> dict[str, bytes]:
        """Every file of the site but its clips, by its path."""
        topics = [self._topics[stem] for stem in sorted(self._topics)]
        contents = TEMPLATES.get_template("contents.html").render(topics=topics, live=self.clips)
        files = {"index.html": contents.encode(), ".nojekyll": b"", **assets()}
        if hosting := self._hosting:
            files[hosting.wheel_path] = hosting.wheel()
        for page in self._pages:
            is_solution = page.kind == "solutions"
            cells = with_standard_numbers(page.notebook) if is_solution else page.notebook.cells
            files[page.address()] = self._render("page.html", page, cells)
            if page.path.suffix == ".ipynb":
                files[page.address(".ipynb")] = (
                    hosting.with_install_cell(page.notebook) if hosting else page.path.read_bytes()
                )
            if page.kind == "notebooks":
                slides = shown_cells(deck_of(page.notebook))
                files[page.address(folder="slides")] = self._render("slides.html", page, slides)
            if page.kind == "exercises":
                questions, hints = questions_and_hints(page.notebook)
                sheet = self._render("sheet.html", page, questions, hints)
                files[page.address(folder="sheets")] = sheet
        return files

    def _render(
        self,
        template: str,
        page: Page,
        cells: list[NotebookNode],
        hints: Sequence[NotebookNode] = (),
    ) -> bytes:
        """The template, filled with these cells of the page and the links to its neighbours."""
        same_kind = [other for other in self._pages if other.kind == page.kind]
        place = same_kind.index(page)
        text = TEMPLATES.get_template(template).render(
            page=page,
            cells=self._as_html(cells, page),
            hints=self._as_html(hints, page),
            live=page.plans,
            topic=self._topics[page.path.stem],
            previous=same_kind[place - 1] if place else None,
            following=same_kind[place + 1] if place + 1 < len(same_kind) else None,
        )
        return text.encode()

    def _as_html(self, cells: Sequence[NotebookNode], page: Page) -> list[Cell]:
        rendered = render_cells(cells, page.path.parent, page.plans)
        for cell in rendered:
            cell.outputs = [Markup(self._relink(str(part), page)) for part in cell.outputs]
        return rendered

    def _relink(self, text: str, page: Page) -> str:
        """Point links to notebooks at their pages, and take away those that would be dead."""

        def replace(found: re.Match[str]) -> str:
            link = urlsplit(html.unescape(found[2]))
            if link.scheme or link.netloc or not link.path:
                return found[0]
            target = self._addresses.get(posixpath.normpath(f"{page.kind}/{unquote(link.path)}"))
            if target is None:
                self.dropped_links.add((page.address(page.path.suffix), link.path))
                return found[1]
            # A heading's id is quoted as nbconvert does it, which the link's author need not know.
            anchor = quote(unquote(link.fragment), safe="?/:@!$&'()*+,;=")
            fragment = f"#{html.escape(anchor)}" if anchor else ""
            return f'{found[1]} href="../{quote(target)}{fragment}"'

        return _LINK.sub(replace, text)


def assets() -> dict[str, bytes]:
    """The scripts and styles that all pages share, by their paths in the site."""
    mathjax = material.mathjax_script()
    slideshow = FRONTEND / "slides" / "antenna-arrays-slides"
    sources = {
        "mathjax.js": mathjax,
        "mathjax-LICENSE.txt": mathjax.parents[1] / "LICENSE",
        **{name: slideshow / name for name in ("slideshow.js", "slideshow.css")},
        **{path.name: path for path in (_HERE / "assets").glob("[!.]*")},
    }
    files = {f"assets/{name}": path.read_bytes() for name, path in sources.items()}
    # What draws an explorer in Jupyter, as a plain script: file:// allows no modules.
    drawing = picture.SCRIPT.replace("export default", "return")
    return files | {
        "assets/code.css": CODE_STYLE.encode(),
        "assets/picture.js": f"const Picture = (() => {{\n{drawing}}})();\n".encode(),
        "assets/picture.css": picture.STYLE.encode(),
    }
