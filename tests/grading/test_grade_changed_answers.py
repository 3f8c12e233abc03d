"""A score by hand belongs to the answer that was read, and written answers show what they hold."""

import base64
import io
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup
from grading.classroom import (
    cell,
    code,
    grade,
    notebook,
    place,
    prose,
    question,
    release,
    write_files,
)
from lab_browser import chromium, new_page
from PIL import Image

from arraycourse.grade.report.answers import as_html
from arraycourse.grade.take_in.notebook import from_json

MARKED_BEFORE = Path(__file__).parent / "marked_before_codes"
HEADINGS = "student,question,score,change,comment,confirm\n"

pytestmark = pytest.mark.usefixtures("runs_remembered")


def solution():
    essay = prose("BEGIN SOLUTION\nThey are in phase: $\\psi = 0$.\nEND SOLUTION")
    cells = question("count", 6, "count = 8", "assert count == 8")
    return notebook([*cells, prose("## 2. Why? (4 points)"), essay])


def work(essay, *more, count=8, **pictures):
    copy = release(solution(), "week")
    cell(copy, "count-answer")["source"] = f"# Answer: count-answer\ncount = {count}"
    attachments = {f"{name}.png": {"image/png": data} for name, data in pictures.items()}
    cell(copy, "why-written").update(source=essay, attachments=attachments)
    below = place(copy, "why-written") + 1
    copy["cells"][below:below] = more
    return copy


def picture(seed, size=(40, 30)):
    noise = np.random.default_rng(seed).integers(256, size=(*size[::-1], 3), dtype=np.uint8)
    Image.fromarray(noise).save(saved := io.BytesIO(), "PNG")
    return base64.b64encode(saved.getvalue()).decode()


def plot(seed):
    return code("draw()") | {"outputs": [{"data": {"image/png": picture(seed)}}]}


@pytest.fixture
def regrade(tmp_path):
    """Grade Ann's work with a row by hand. Returns her status and what the upload has for her."""
    write_files(tmp_path, {"solutions/week.ipynb": solution(), "book.csv": b"Name,Mark\nann,\n"})

    def regrade(handed_in, row=""):
        if row:
            write_files(tmp_path, {"out/by_hand.csv": (HEADINGS + row).encode()})
        students = {"other": work("Words.")} | ({"ann": handed_in} if handed_in else {})
        graded = grade(tmp_path, students, "--gradebook", str(tmp_path / "book.csv"))
        assert graded.exit_status == 0
        uploaded = (graded.out / "upload/book.csv").read_text("utf-8").split()[1][len("ann,") :]
        return handed_in and graded.row("ann")["status"], uploaded

    return regrade


def test_a_score_waits_for_the_code_of_the_new_answer(regrade, tmp_path, capsys):
    regrade(work("They are in step."))
    assert regrade(work("They are in step."), "ann,2,4,,Well put") == ("ok", "10")
    assert regrade(work("They  are\nin step.", count=7)) == ("ok", "4")
    for _ in range(2):
        status, uploaded = regrade(work("No idea"))
        assert "changed since marked in why-written" in status and uploaded == ""
    assert "Well put" not in (tmp_path / "out/feedback/ann.html").read_text("utf-8")
    code = re.findall(r"line 2, .* writing (\w+)", capsys.readouterr().out)[-1]
    assert code in (tmp_path / "out/written.html").read_text("utf-8")
    assert regrade(work("No idea"), f"ann,2,4,,,{code}") == ("ok", "10")
    assert regrade(work("Still no idea"))[1] == ""
    assert regrade(work("Still no idea"), "ann,2.0,1") == ("ok", "7")


@pytest.mark.parametrize(
    ("first", "second", "row"),
    [
        (lambda: work("In step."), lambda: work("YOUR ANSWER HERE"), "ann,2,4"),
        (lambda: work("![](attachment:a.png)", a=picture(1)),
         lambda: work("![](attachment:a.png)", a=picture(2)), "ann,2,4"),
        (lambda: work("See.", plot(1)), lambda: work("See.", plot(2)), "ann,2,4"),
        (lambda: work("", count=7), lambda: work("", count=0), "ann,count,5"),
        (lambda: work("In step."), lambda: work("No idea"), "ann,,9"),
        (lambda: b"%PDF-1", lambda: b"%PDF-2", "ann,,9"),
        (lambda: b"%PDF-1", lambda: work("No idea"), "ann,,9"),
    ],
    ids=["blanked", "photo", "plot", "appeal", "total", "other PDF", "PDF, then notebook"],
)  # fmt: skip
def test_an_answer_that_changes_while_it_is_being_marked(regrade, first, second, row):
    regrade(first())
    status, uploaded = regrade(second(), row)
    assert "changed since marked" in status and uploaded == ""
    assert regrade(first())[1] != ""


def test_a_mark_on_paper_does_not_pass_to_a_notebook_that_comes_later(regrade):
    regrade(None)
    assert regrade(None, "ann,,9")[1] == "9"
    assert regrade(work("")) == ("changed since marked", "")


@pytest.mark.parametrize(("essay", "score"), [("They are in step.", 9), ("No idea", 6)])
def test_a_folder_from_before_answers_had_codes(tmp_path, essay, score):
    """The fixture is frozen: never regenerate it."""
    shutil.copytree(MARKED_BEFORE, tmp_path, dirs_exist_ok=True)
    path = tmp_path / "class/ann.ipynb"
    path.write_bytes(path.read_bytes().replace(b"They are in step.", essay.encode()))
    for _ in range(2):
        status, found = grade(tmp_path).result("ann")
        assert (found, "changed since marked" in status) == (score, score == 6)


def shown(*cells):
    return BeautifulSoup(as_html(from_json({"cells": cells}).cells), "html.parser")


@pytest.mark.parametrize(
    "form",
    ["![a](data:image/png;base64,{})", '<img width="9" src="data:image/png;base64,{}">',
     "![a][1]\n\n[1]: data:image/png;base64,{}", "![a](attachment:my%20photo.png)",
     "![a](attachment:my photo.png)", "<center><img src='attachment:my%20photo.png'></center>"],
)  # fmt: skip
def test_a_picture_is_shown_and_so_is_the_text_after_it(form):
    data = picture(1, (200, 200))
    text = prose(f"{form.format(data)}\n\nThe end.")
    page = shown(text | {"attachments": {"my photo.png": {"image/png": data}}})
    assert [image["src"] for image in page("img")] == [f"data:image/png;base64,{data}"]
    assert "The end." in page.text and len(page.text) < 100


def test_a_large_photo_is_made_smaller():
    page = shown(prose(f"![](data:image/png;base64,{picture(1, (3200, 100))})"))
    data = base64.b64decode(page.img["src"].partition(",")[2])
    assert Image.open(io.BytesIO(data)).size == (1600, 50)


@pytest.mark.parametrize(
    ("source", "words"),
    [("![](photo.jpg)", "photo.jpg is not in the notebook"), ("word " * 9000, "too long to show"),
     ("![](data:image/png;base64,AAAA)", "cannot be shown"), (">" * 2000 + " deep", "deep")],
    ids=["linked", "long", "damaged", "nested"],
)  # fmt: skip
def test_what_cannot_be_shown_is_said(source, words):
    assert words in shown(prose(source)).text


def test_the_page_draws_formulas_and_pictures_and_runs_nothing_of_a_students(tmp_path):
    ran = "document.title='ran'"
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="{ran}"/>'
    outputs = [{"data": {"text/html": f"<script>{ran}</script>"}}, {"data": {"image/svg+xml": svg}}]
    markup = [
        f"<script>{ran}</script>", f'<img src=x onerror="{ran}">', f"[a](javascript:{ran})",
        "<style>body{display:none}</style>", f'$"><script>{ran}</script>$', r"$\href{x}{y}$",
        r'$\mmlToken{mi}[href="x"]{y}$', r"$\def\psi{3}\psi$", "```mermaid\n<b>\n```",
    ]  # fmt: skip
    students = {
        "a": work("\n\n".join(markup), code("draw()") | {"outputs": outputs}),
        "b": work(
            "So $\\psi$ is\n$$\\frac{a_1}{b_1} < 1$$\n![](attachment:p.png)", plot(2), p=picture(1)
        ),
    }
    write_files(tmp_path, {"solutions/week.ipynb": solution()})
    grade(tmp_path, students)
    graded = grade(write_files(tmp_path, {"out/by_hand.csv": f"{HEADINGS}b,2,4".encode()}))
    with chromium(lean=True) as browser:
        page = new_page(browser)
        page.goto((graded.out / "written.html").as_uri())
        page.wait_for_selector("html[data-typeset]", state="attached")
        assert page.title() == "Written answers"
        assert not page.outside_requests and not page.script_errors
        assert not page.locator(".answer :is(script, style, a, [onerror])").count()
        widths = page.eval_on_selector_all("img", "all => all.map(each => each.naturalWidth)")
        assert widths == [9, 40, 40]
        second = page.locator(".answer").last
        assert second.locator("mjx-container > svg").count() == 2
        assert second.locator("[data-c='1D713']").count() == 1  # ψ, and not the first student's 3
    assert graded.page("b").count("<img") == 2 and "<script" not in graded.page("a")
