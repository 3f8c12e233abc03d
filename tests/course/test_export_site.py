"""`arraycourse export`: a site that reads from file:// with the network off."""

import re
import shutil
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from lab_browser import new_page
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from arraycourse import material
from arraycourse.cli import main
from arraycourse.notebook_files import read_page

PAGES = [
    (kind, path)
    for kind in ("notebooks", "exercises", "solutions")
    for path in material.notebooks(kind)
] + [("docs", path) for path in material.reference_pages()]
A4_TEXT_WIDTH_PX = 672
PAGE_FAULTS = r"""() => {
    const faults = [];
    for (const error of document.querySelectorAll("[data-mjx-error], mtext[mathcolor=red]"))
        faults.push(`broken formula: ${error.textContent}`);
    const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const {parentElement, data} = texts.currentNode;
        if (!parentElement.closest("pre, code, style, mjx-container") && /\$|\\[a-z]{2}/.test(data))
            faults.push(`not typeset: ${data.slice(0, 60)}`);
    }
    for (const picture of document.images)
        if (!picture.naturalWidth || !picture.alt) faults.push("a picture or its text is missing");
    for (const block of document.querySelectorAll("main :is(.text, .output, pre)"))
        if (block.scrollWidth > block.clientWidth + 1)
            faults.push(`too wide for paper: ${block.innerText.slice(0, 60)}`);
    return faults;
}"""


def soup(path):
    """The page without what makes it slow to parse: long pictures and the colouring of code."""
    text = re.sub(r"base64,[^\"]{99,}|</?span[^>]*>", "", path.read_text(encoding="utf-8"))
    return BeautifulSoup(text, "html.parser")


def test_every_link_works_and_every_page_is_in_the_contents(site):
    pages = {path: soup(path) for path in site.rglob("*.html")}
    listed = set()
    for path, page in pages.items():
        assert not page.select("a:not([href])"), f"{path.name} has a link that leads nowhere"
        for element in page.select("[href], [src]"):
            link = urlsplit(element.get("href") or element["src"])
            if link.scheme:
                assert element.name == "a" or link.scheme == "data", f"{path.name} fetches {link}"
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_file(), f"{path.name} links to {link.path}"
            if link.fragment:
                assert pages[target].find(id=[link.fragment, unquote(link.fragment)]), link
            if path.name == "index.html":
                listed.add(target)
    assert pages.keys() - listed == {site / "index.html"}
    slides_and_sheets = sum(kind in ("notebooks", "exercises") for kind, _ in PAGES)
    assert len(pages) == 1 + len(PAGES) + slides_and_sheets


def test_every_page_shows_offline_and_fits_on_paper(site, browser):
    faults = []
    with new_page(browser, (A4_TEXT_WIDTH_PX, 1000)) as page:
        page.context.set_offline(True)
        page.emulate_media(media="print")
        for kind, path in PAGES:
            page.goto((site / kind / f"{path.stem}.html").as_uri())
            page.wait_for_selector("html[data-typeset=done]", state="attached")
            page.evaluate("dispatchEvent(new Event('beforeprint'))")
            faults += [f"{kind}/{path.stem}: {fault}" for fault in page.evaluate(PAGE_FAULTS)]
            cells = read_page(path).cells
            outputs = [output for cell in cells for output in cell.get("outputs", [])]
            stills = sum("image/png" in output.get("data", {}) for output in outputs)
            assert page.locator(".output img").count() == stills, path
        assert not faults, "\n".join(faults)
        assert page.outside_requests == page.script_errors == []


def test_lessons_fit_a_phone_and_their_code_folds(site, browser):
    too_wide = """() => [...document.querySelectorAll("html, .al-chain, .output:has(.al-chain)")]
        .filter(block => block.scrollWidth > block.clientWidth + 1).map(block => block.innerText)"""
    with new_page(browser, (390, 800)) as page:
        for address in ("index", "notebooks/02_far_field", "notebooks/04_uniform_linear_array"):
            page.goto((site / f"{address}.html").as_uri())
            page.wait_for_selector("html[data-typeset=done]", state="attached")
            assert page.evaluate(too_wide) == []
        assert page.locator(".highlight:visible").count()
        page.get_by_label("Fold all code").press("Space")
        assert not page.locator(".highlight:visible").count()


def test_a_lesson_prints_with_its_answers_unfolded(site, browser):
    with new_page(browser) as page:
        page.goto((site / "notebooks/05_broadside.html").as_uri())
        page.wait_for_selector("html[data-typeset=done]", state="attached")
        count_open = "document.querySelectorAll('details[open]').length"
        page.evaluate(f"addEventListener('beforeprint', () => window.printed = {count_open})")
        pdf = page.pdf(format="A4")
        assert page.evaluate("printed") == page.locator(".text details").count() > 0
        assert page.evaluate(count_open) == 0
    assert 3 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 25


def test_folded_code_is_folded_on_a_page_and_a_check_is_left_out(site):
    def page(kind):
        path = site / kind / "04_uniform_linear_array.html"
        return BeautifulSoup(path.read_text("utf-8"), "html.parser")

    folds = page("notebooks").select("details.folded-code")
    assert "Derivation: multiply and subtract" in "".join(fold.summary.text for fold in folds)
    assert all(fold.select(".highlight") and not fold.has_attr("open") for fold in folds)
    in_view = "".join(code.text for code in page("notebooks").select("section > .highlight"))
    assert "def null_angles" in in_view and "derive(" not in in_view
    assert not page("exercises").select(".folded-code") + page("slides").select(".highlight")
    assert "Check:" not in page("exercises").text


def test_solutions_are_left_out_and_taken_back_unless_asked_for(site, tmp_path):
    shutil.copytree(site, tmp_path, dirs_exist_ok=True)
    (tmp_path / "CNAME").write_text("mine", encoding="utf-8")
    assert b"BEGIN SOLUTION" in (tmp_path / "solutions/05_broadside.html").read_bytes()
    assert main(["export", str(tmp_path), "--stills"]) == 0
    assert not (tmp_path / "solutions").exists()
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not [path for path in files if b"BEGIN SOLUTION" in path.read_bytes()]
    assert (tmp_path / "CNAME").read_text(encoding="utf-8") == "mine"


def test_a_solution_shows_the_standard_numbers_in_place_of_their_names(site):
    for path in material.notebooks("solutions"):
        texts = soup(site / "solutions" / f"{path.stem}.html").select(".text")
        assert not re.search(r"\{\{\w+(:[^{}]*)?\}\}", "".join(text.text for text in texts))
    assert "stacks 12 elements" in soup(site / "solutions/05_broadside.html").text


def test_someone_elses_file_is_never_overwritten(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine", encoding="utf-8")
    assert main(["export", str(tmp_path)]) == 1
    said = capsys.readouterr()
    assert "would be overwritten" in said.err and "Recording" not in said.out
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]


def test_an_instructors_own_course_keeps_its_text_as_text(tmp_path, capsys):
    words = '"><script>alert(1)</script>'
    picture = new_output(
        "display_data", {"image/png": "AAAA"}, metadata={"image/png": {"alt": words}}
    )
    cells = [
        new_markdown_cell("# Fish & `<chips>`\n\n[next](b%20%232.ipynb) and [gone](gone.md)"),
        new_markdown_cell("<details><summary>Answer</summary>\n\n![dot](dot.png)\n\n</details>"),
        new_code_cell(f"print({words!r})", outputs=[new_output("stream", text=words), picture]),
    ]
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/dot.png").write_bytes(b"dot")
    for name in ("a", "b #2"):
        nbformat.write(new_notebook(cells=cells), tmp_path / "notebooks" / f"{name}.ipynb")
    assert main(["export", str(tmp_path / "site"), "--source", str(tmp_path)]) == 0
    assert "gone.md is not in the export" in capsys.readouterr().err

    page = soup(tmp_path / "site/notebooks/a.html").main
    assert not page.select("script")
    assert page.details.img["src"] == "data:image/png;base64,ZG90"
    assert page.select_one(".output img")["alt"] == page.select_one(".output pre").text == words
    assert page.find("a", string="next")["href"] == "../notebooks/b%20%232.html"
    assert not page.find("a", string="gone").has_attr("href")
    assert soup(tmp_path / "site/index.html").th.text == "Fish & `<chips>`"


@pytest.mark.parametrize(
    ("content", "message"), [(None, "there are no lessons"), ("{", "is not a notebook")]
)
def test_a_bad_source_writes_nothing(tmp_path, capsys, content, message):
    if content:
        (tmp_path / "notebooks").mkdir()
        (tmp_path / "notebooks/a.ipynb").write_text(content, encoding="utf-8")
    assert main(["export", str(tmp_path / "site"), "--source", str(tmp_path)]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_a_problem_sheet_has_the_questions_alone_and_its_hints_apart(site, browser):
    with new_page(browser) as page:
        page.goto((site / "exercises/05_broadside.html").as_uri())
        page.click("text=Problem sheet")
        page.wait_for_selector("mjx-container")
        text = " ".join(page.inner_text("main").split())
        assert "2.44 GHz stacks 12 elements" in text and "9b. The design" in text
        assert not re.search(r"Shift|Hint|import|Score|\{\{", text)
        page.check("#with-hints")
        assert page.locator(".hints h3:visible").count() == 11
        assert page.evaluate(PAGE_FAULTS) == []
