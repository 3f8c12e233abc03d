"""Every student gets a row, under the right name, and a guess is called one. Nothing is run."""

import random
import struct
import zipfile
import zlib

import pytest
from grading.classroom import (
    answered,
    as_bytes,
    blank,
    chosen,
    other_solution,
    release,
    statuses,
    write_files,
    write_zip,
    zipped,
)

from arraycourse.grade.take_in import uploads
from arraycourse.grade.take_in.roster import blank_result


def own_work(paths):
    """No two alike, so that none is set aside as a copy."""
    return {path: answered(a=f"count = 8  # {k}") for k, path in enumerate(paths)}


def students(roster):
    return sorted({entry.upload.author.name for entry in roster.entries})


def guessed(roster):
    uploads = [entry.upload for entry in roster.entries]
    return sorted({upload.author.name for upload in uploads if blank_result(upload).guesses})


BLACKBOARD = "Week_4_{}_attempt_2025-03-0{}-10-15-22{}"
LAYOUTS = {
    "flat": {"Student One.ipynb": "Student One", "学生二.IPYNB": "学生二", "s.3.ipynb": "s.3"},
    "folders": {"one/Untitled.ipynb": "one", "two/deep/er/ex_1_2_final.ipynb": "two"},
    "canvas": {
        "onestudent_101_9001_tiny-1.ipynb": "onestudent",
        "twostudent_LATE_102_9002_04_uniform_1_2_x.ipynb": "twostudent",
        "same_name_103_9003_tiny.ipynb": "same_name (103)",
        "same_name_104_9004_tiny.ipynb": "same_name (104)",
    },
    "moodle": {
        "Student One_11_assignsubmission_file_/tiny.ipynb": "Student One",
        "学生二_12_assignsubmission_file/a_1_2_b.ipynb": "学生二",
        "Student Three_13_assignsubmission_file_tiny.ipynb": "Student Three",
    },
    "moodle groups": {
        "Default group_assignsubmission_file/tiny.ipynb": "Default group",
        "Team A_7_assignsubmission_file/tiny.ipynb": "Team A",
    },
    "canvas anonymous": {
        "LATE_anon_k2Pw9_9003_work.ipynb": "anon_k2Pw9",
        "anon_01234_9004_ex_5_6_work.ipynb": "anon_01234",
    },
    "brightspace": {
        "101-555 - Student A - Mar 1, 2026 905 AM - work.ipynb": "Student A",
        "102-555 - Mary-Ann B - 1. März 2026 0905 - sheet - 2026.ipynb": "Mary-Ann B",
        "103-555 - Student C - Mar 1, 2026 1215 PM/work.ipynb": "Student C",
    },
    "ilias": {
        "Sheet 5/Abgaben/Surname_Name_login_101/work.ipynb": "Surname_Name_login_101",
        "Sheet 5/Abgaben/Other_Name_o_n_102/work.ipynb": "Other_Name_o_n_102",
    },
    "ilias, one student": {
        "Blatt 5/Abgaben/Surname_Name_login_101/w.ipynb": "Surname_Name_login_101"
    },
    "ilias teams": {
        "Antennas/Team 1/Surname_Name_login_101/work.ipynb": "Surname_Name_login_101",
        "Antennas/Team 2/Other_Name_on_102/work.ipynb": "Other_Name_on_102",
    },
    "sakai": {
        "Arrays/One, Student(s1)/Submission attachment(s)/work.ipynb": "One, Student(s1)",
        "Arrays/Two, Student(s2)/Submission attachment(s)/work.ipynb": "Two, Student(s2)",
    },
    "wrapped folders": {"Arrays/all/ann/work.ipynb": "ann", "Arrays/all/bob/work.ipynb": "bob"},
    "like canvas": {
        "Ex_05_1234567_A.ipynb": "Ex_05_1234567_A",
        "Ex_05_7654321_B.ipynb": "Ex_05_7654321_B",
        "ex_05_2345678_c.ipynb": "ex_05_2345678_c",
        "Sheet_5_3456789_D.ipynb": "Sheet_5_3456789_D",
    },
    "blackboard": {
        BLACKBOARD.format("one_student", 1, "_tiny.ipynb"): "one_student",
        BLACKBOARD.format("two_student", 1, "_tiny.ipynb"): "two_student",
    },
}
LITTER = [".ipynb_checkpoints/x-checkpoint.ipynb", "__MACOSX/x.ipynb", "._x.ipynb", ".DS_Store"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("packing", ["folder", "zip", "zipped folder", "folder with the zip"])
def test_each_layout_names_its_students(tmp_path, survey, layout, packing):
    files = dict.fromkeys([*LAYOUTS[layout], *LITTER], answered())
    if packing == "zipped folder":
        files = {f"Week 4/{name}": content for name, content in files.items()}
    source = tmp_path
    if packing == "folder":
        write_files(tmp_path, files)
    else:
        archive = write_zip(tmp_path / "download.zip", files)
        source = tmp_path if packing == "folder with the zip" else archive
    roster = survey(source)
    assert chosen(roster) == {s: path.split("/")[-1] for path, s in LAYOUTS[layout].items()}
    assert not roster.refused and not roster.set_aside
    late = [entry.upload.author.name for entry in roster.entries if entry.upload.author.late]
    assert late == {"canvas": ["twostudent"], "canvas anonymous": ["anon_k2Pw9"]}.get(layout, [])
    assert not guessed(roster)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("packing", ["zip", "unpacked", "zip in a zip"])
def test_an_emailed_notebook_beside_the_download_merges_nobody(tmp_path, survey, layout, packing):
    files, source = own_work(LAYOUTS[layout]), tmp_path
    if packing == "unpacked":
        files = {f"submissions/{name}": work for name, work in files.items()}
    else:
        files = {"submissions.zip": zipped(files)}
    files["Emailed Student.ipynb"] = answered()
    if packing == "zip in a zip":
        source = write_zip(tmp_path / "all.zip", files)
    else:
        write_files(tmp_path, files)
    assert students(survey(source)) == sorted([*LAYOUTS[layout].values(), "Emailed Student"])


def test_one_notebook_or_one_students_folder(tmp_path, survey):
    write_files(
        tmp_path, {"one/work.ipynb": answered(), "one/b.ipynb": release(other_solution(), "other")}
    )
    assert chosen(survey(tmp_path / "one" / "work.ipynb")) == {"work": "work.ipynb"}
    found = [(entry.upload.author.name, entry.exercise.name) for entry in survey(tmp_path).entries]
    assert found == [("one", "other"), ("one", "tiny")]


def test_blackboards_receipt_gives_the_username(tmp_path, survey):
    files = {
        BLACKBOARD.format("s_1", 1, "_z.ipynb"): answered(),
        BLACKBOARD.format("s_1", 2, "_a.ipynb"): answered(),
        BLACKBOARD.format("s_1", 2, ".txt"): b"Name: Student One (s_1)\r\nAssignment: Week_4",
        BLACKBOARD.format("s_2", 1, ".txt"): b"Name: Student Two (s_2)\r\nAssignment: Week_4",
    }
    roster = survey(write_zip(tmp_path / "gradebook.zip", files))
    assert chosen(roster) == {"s_1": BLACKBOARD.format("s_1", 2, "_a.ipynb")}
    assert statuses(roster) == {"s_2": "no notebook"}


def test_a_class_zip_in_a_folder_may_be_large_and_hold_students_zips(tmp_path, survey, monkeypatch):
    files = own_work(f"s{k}_{100 + k}_{900 + k}_work.ipynb" for k in range(5))
    files["z_200_1000_work.zip"] = zipped({"tiny.ipynb": answered()})
    write_files(tmp_path, {"submissions.zip": zipped(files), "emailed.ipynb": answered()})
    expected = ["emailed", "s0", "s1", "s2", "s3", "s4", "z"]
    assert students(survey(tmp_path)) == expected
    monkeypatch.setattr(uploads, "MAX_FILE_BYTES", 2 * len(as_bytes(answered())))
    assert students(survey(tmp_path)) == expected


def test_what_is_not_a_notebook_is_given_to_its_student(tmp_path, survey):
    files = {
        "one_101_9001_work.ipynb": answered(),
        "two_LATE_103_text.html": b"<p>See my email",
        "three_104_link.html": b"<a>",
        "anon_aB3xZ_text.html": b"<p>",
        "index.html": b"<table>",
    }
    roster = survey(write_zip(tmp_path / "class.zip", files))
    assert statuses(roster) == dict.fromkeys(["two", "three", "anon_aB3xZ"], "no notebook")
    assert [result.student for result in roster.refused if result.late] == ["two"]


DOUBTFUL = {
    "sections": (
        ["tue/ann/w.ipynb", "tue/bob/w.ipynb", "wed/cy/w.ipynb", "wed/di/w.ipynb"],
        "folder",
    ),
    "groups": (["group1/ann.ipynb", "group1/bob.ipynb", "group2/cy.ipynb", "group2/di.ipynb"], "2"),
    "two in a folder": (["tuesday/ann.ipynb", "tuesday/bob.ipynb"], "file"),
    "numbers": (["ex_5_1234567_a.ipynb", "ex_5_7654321_b.ipynb"], "file"),
    "a course code": (["ece_444_1234567_a.ipynb", "ece_444_7654321_b.ipynb"], "file"),
    "days": (["mon/ann.ipynb", "mon/bob.ipynb", "tue/cy.ipynb", "tue/di.ipynb"], "file"),
    "in submissions": (
        ["submissions/ee_301_1234567_hw.ipynb", "submissions/ee_301_7654321_hw.ipynb"],
        "file",
    ),
    "namesakes": (["week 1/ann.ipynb", "late/ann.ipynb"], "file"),
}


@pytest.mark.parametrize("layout", DOUBTFUL)
def test_a_doubtful_layout_is_split_and_flagged_until_it_is_settled(tmp_path, survey, layout):
    paths, rule = DOUBTFUL[layout]
    write_files(tmp_path, own_work(paths))
    roster, settled = survey(tmp_path), survey(tmp_path, rule)
    assert len(students(roster)) == len(paths) and guessed(roster) == students(roster)
    assert students(settled) == students(roster) and not guessed(settled)


def test_the_option_also_settles_it_the_other_way(tmp_path, survey):
    write_files(tmp_path / "a", own_work(["ann/ideas.ipynb", "ann/tidy.ipynb"]))
    assert students(survey(tmp_path / "a", "1")) == ["ann"]
    write_files(tmp_path / "b", own_work(["ann_5_70_work.ipynb", "ann_5_71_work-1.ipynb"]))
    assert chosen(survey(tmp_path / "b", "canvas")) == {"ann": "ann_5_71_work-1.ipynb"}


def test_different_student_numbers_are_never_one_student(tmp_path, survey):
    files = {f"ann/work ({n}).ipynb": answered(a=f"student_number = '{n}'") for n in (11, 22)}
    roster = survey(write_files(tmp_path, files | {"bob/work.ipynb": answered(), "cy.rar": b""}))
    assert guessed(roster) == ["ann (11)", "ann (22)"] and statuses(roster) == {"cy": "no notebook"}


def test_a_students_drafts_stay_one_students(tmp_path, survey):
    drafts = ["05_first_try", "05_final", "tiny-Copy1", "old/tiny", "Untitled (2)"]
    write_files(tmp_path, own_work(f"ann/{name}.ipynb" for name in drafts))
    assert students(survey(tmp_path)) == ["ann"]
    write_files(tmp_path, own_work(["bob/ideas.ipynb", "bob/tidy.ipynb"]))
    assert students(survey(tmp_path)) == ["ann", "bob"]


@pytest.mark.parametrize("seed", range(20))
def test_however_the_folders_are_wrapped_each_student_has_a_row(tmp_path, survey, seed):
    chance = random.Random(seed)
    names = chance.sample(["ann", "Bob Lee", "s1234567", "7654321", "李四", "o'neil", "e.f"], 3)
    wrappers = chance.sample(
        ["Sheet 5", "Abgaben", "arrays 2026", "x", "export"], chance.randrange(4)
    )
    ending = chance.choice([".ipynb", "/tiny.ipynb", "/week4/work.ipynb"])
    files = own_work("/".join([*wrappers, name + ending]) for name in names)
    source = write_zip(tmp_path / "a.zip", files) if seed % 2 else write_files(tmp_path, files)
    assert students(survey(source)) == sorted(names)


def test_the_platforms_order_decides_and_nothing_else_does(tmp_path, survey):
    brightspace = "7-555 - Student A - Mar {} - work.ipynb"
    winners = ["c_101_910_a-1.ipynb", "d_102_911_a.ipynb", brightspace.format("10, 2026 105 PM")]
    undecided = ["M_1_assignsubmission_file/a.ipynb", "M_1_assignsubmission_file/z.ipynb"]
    undecided += ["e_103_920_final.ipynb", "e_103_921_first_try.ipynb"]
    losers = ["c_101_909_a.ipynb", *map(brightspace.format, ["10, 2026 1205 PM", "9, 2026 905 PM"])]
    blanks = {"d_102_912_b.ipynb": blank(), "M_1_assignsubmission_file/zz.ipynb": blank()}
    roster = survey(write_files(tmp_path, own_work(winners + undecided + losers) | blanks))
    assert {entry.upload.path for entry in roster.entries} == {*winners, *undecided}
    assert {file.file for file in roster.set_aside} == {*losers, *blanks}
    assert [g.label for e in roster.entries for g in e.guesses] == ["earlier upload counts"]


def test_the_file_that_counts_is_not_set_aside_with_a_blank_one_before_it(survey, tmp_path):
    files = {"ann/a.ipynb": blank(), "ann/b.ipynb": answered(), "bob/b.ipynb": answered()}
    roster = survey(write_files(tmp_path, files), "folder")
    assert chosen(roster)["ann"] == "b.ipynb"
    assert [file.file for file in roster.set_aside] == ["ann/a.ipynb"]


def legacy_zip(path, names, code_page, extra=lambda name, raw: b""):
    """zipfile writes only UTF-8 names, so write stand-ins of the same length and swap them."""
    raw = {name: f"{name}.ipynb".encode(code_page, "replace") for name in names}
    stand_ins = {name: chr(ord("A") + k) * len(raw[name]) for k, name in enumerate(names)}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            entry = zipfile.ZipInfo(stand_ins[name])
            entry.extra = extra(f"{name}.ipynb", raw[name])
            archive.writestr(entry, as_bytes(answered()), zipfile.ZIP_DEFLATED)
    data = path.read_bytes()
    for name in names:
        data = data.replace(stand_ins[name].encode(), raw[name])
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    ("code_page", "names"),
    [("cp866", ["Студент Один", "Студентка Два"]), ("cp437", ["Schüler Eins", "Élève Deux"]),
     ("cp852", ["Uczeń Łódź", "Žák Dvě"]), ("gbk", ["学生一", "学生二"])],
)  # fmt: skip
def test_an_old_zips_names_are_read_in_its_code_page(tmp_path, survey, code_page, names):
    archive = legacy_zip(tmp_path / "class.zip", names, code_page)
    assert students(survey(archive)) == guessed(survey(archive)) == sorted(names)
    settled = survey(archive, encoding=code_page)
    assert students(settled) == sorted(names) and not guessed(settled)


def test_a_unicode_name_beside_the_old_one_needs_no_guess(tmp_path, survey):
    def unicode_path(name, raw):
        field = b"\x01" + struct.pack("<L", zlib.crc32(raw)) + name.encode()
        return struct.pack("<HH", 0x7075, len(field)) + field

    roster = survey(legacy_zip(tmp_path / "a.zip", ["Étudiant 学生"], "cp437", unicode_path))
    assert students(roster) == ["Étudiant 学生"] and not guessed(roster)
