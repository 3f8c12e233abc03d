"""Every relative link in the README and the docs leads to a file, and to a heading in it."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them: lower case, without punctuation, and with hyphens for spaces."""
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def exists(link, page):
    """test_lesson_form.py and test_links_in_lab.py follow the links to a lesson's headings."""
    name, _, anchor = unquote(link).partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or name.endswith(".ipynb") or anchor in anchors(target))


def broken_links(page):
    links = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [link for link in links if "://" not in link and not exists(link, page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_work(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    links = "[a](#the-alarray-class) [b](page.md#gone) [c](gone.md) [d](#comment)"
    page.write_text(f"# The `al.Array` class\n{links}\n```\n# Comment\n```", encoding="utf-8")
    assert broken_links(page) == ["page.md#gone", "gone.md", "#comment"]


def test_the_pages_that_messages_name_exist():
    sources = [*ROOT.glob("arraycourse/**/*.py"), *ROOT.glob("arraylib/**/*.py")]
    code = "\n".join(source.read_text(encoding="utf-8") for source in sources)
    named = set(re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", code))
    assert named
    assert [link for link in named if not exists(link, ROOT / "README.md")] == []
