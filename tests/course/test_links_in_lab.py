"""In a student's Lab, a link opens the section that it names, and the reference pages read well."""

import re

import nbformat
from lab_browser import BROKEN, NOTEBOOK, RAW_LATEX, inner_texts, notebook_tab
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect

from arraycourse import material
from arraycourse.kernel import KERNELSPEC
from arraycourse.notebook_files import read_page

LINK = re.compile(r"\]\(\.\./notebooks/[\w.]+#([^)]+)\)")
# A heading counts as opened if it is in the upper half of the notebook that is in front.
IS_OPEN = f"""anchor => [...{NOTEBOOK}.node.querySelectorAll("h2, h3")].some(heading => {{
    const top = heading.getBoundingClientRect().top - {NOTEBOOK}.node.getBoundingClientRect().top;
    const words = heading.textContent.replace("¶", "");
    return words.replaceAll(" ", "-") === anchor && 0 <= top && top < 350;
}})"""


def text_of(paths):
    return "\n".join(cell.source for path in paths for cell in read_page(path).cells)


def write(path, texts):
    cells = [new_markdown_cell(text) for text in texts]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC}), path)


def test_lab_finds_every_heading_that_a_hint_or_the_formula_sheet_links_to(page, lab):
    """One notebook of all the lessons' headings stands in for them, as it opens much sooner."""
    anchors = set(
        LINK.findall(text_of(material.notebooks("exercises") + material.reference_pages()))
    )
    headings = re.findall(r"^##+ .*", text_of(material.notebooks("notebooks")), re.M)
    linked = {h for h in headings if h.partition(" ")[2].replace(" ", "-") in anchors}
    assert len(linked) == len(anchors) > 100
    write(lab.folder / "headings.ipynb", [f"{h}\n\n{'.<br>' * 30}" for h in sorted(linked)])
    write(lab.folder / "links.ipynb", [" ".join(f"[{a}](headings.ipynb#{a})" for a in anchors)])
    with notebook_tab(page, "links.ipynb"):
        links = page.locator(".jp-RenderedMarkdown a[href*='/files/headings.ipynb']")
        expect(links).to_have_count(len(anchors))
        for link in links.element_handles():
            anchor = link.evaluate("link => (link.click(), link.textContent)")
            page.wait_for_function(IS_OPEN, arg=anchor, timeout=20_000)
        page.evaluate(f"{NOTEBOOK}.dispose()")


def test_a_hint_opens_its_lesson_at_the_section_and_the_lesson_its_reference_pages(page):
    with notebook_tab(page, "exercises/05_broadside.ipynb"):
        page.locator("summary:visible").last.click()
        link = page.locator("details[open] a:visible").first
        anchor = link.get_attribute("href").partition("#")[2]
        link.click()
        page.wait_for_function(f"() => {NOTEBOOK}.context.path.startsWith('notebooks/')")
        page.wait_for_function(f"() => ({RAW_LATEX})().length === 0")
        page.wait_for_function(IS_OPEN, arg=anchor, timeout=20_000)

        page.locator("a[href*='/files/docs/formulas.md']:visible").first.click()
        sheet = page.locator(".jp-MarkdownViewer:visible")
        sheet.locator("table mjx-container").last.wait_for()
        assert inner_texts(page, BROKEN) == []
        sheet.get_by_role("link", name="glossary").click()
        page.locator(".jp-MarkdownViewer:visible").get_by_text("Array factor").first.wait_for()
