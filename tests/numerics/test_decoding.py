"""Every table that a user brings is decoded and parted into cells in one way."""

import csv
import io
import itertools
import random

import numpy as np
import pytest

import arraylib as al
from arraycourse.errors import CourseError
from arraycourse.grade import spreadsheet

pytestmark = pytest.mark.filterwarnings("error")
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
WINDOWS = [*(f"cp{number}" for number in (*range(1250, 1259), 932, 949, 950)), "gbk"]
ENCODINGS = [*UNICODE, *WINDOWS, "cp850", "mac_roman"]
WAVELENGTH = 0.25
FREQUENCY = 299_792_458 / WAVELENGTH
NAMES = {
    "cp1252": ["Jürgen Müller", "Zoë Lefèvre", "Søren Kjær"],
    "cp1250": ["Łukasz Wójcik", "Jiří Dvořák", "Paweł Dąbrowski"],
    "cp1251": ["Иван Петров", "Анна Смирнова", "Олег Кузнецов"],
    "cp1253": ["Νίκος Παππάς", "Ελένη Γεωργίου", "Άννα Βλάχου"],
    "gbk": ["王伟", "李娜", "张敏"],
}


def wherever_it_can_be_saved(*texts):
    pairs = itertools.product(texts, ENCODINGS)
    return [
        (text, code) for text, code in pairs if text.encode(code, "ignore").decode(code) == text
    ]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding, "replace"))
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize(
    ("header", "encoding"),
    wherever_it_can_be_saved(
        *("x (λ);y (λ)", "x/λ;y/λ", "x（λ）;y（λ）", "x;y\nλ;λ", "Positions in λ\nx;y"),
        *("Θέσεις των κεραιών\nx [λ];y [λ]", "x (µm);y (µm)", "x (μm);y (μm)", "x_µm;y_µm"),
        *("X (ΜM);Y (ΜM)", "X (Λ);Y (Λ)"),
    ),
)
def test_a_units_symbol_in_any_encoding(saved, header, encoding):
    positions = al.read_positions(saved(f"{header}\n0;0\n0,5;2\n", encoding), FREQUENCY)
    unit = 1 if "λ" in header.lower() else 1e-6 / WAVELENGTH
    assert positions[1] == pytest.approx([0.5 * unit, 2 * unit, 0])


@pytest.mark.parametrize(
    ("header", "encoding"),
    wherever_it_can_be_saved(
        "θ (°),φ (°),Re(Eθ),Im(Eθ)", "Θ,Φ,re_θ,im_θ", "theta [°],phi [°],re_theta,im_theta"
    ),
)
def test_an_angles_symbol_in_any_encoding(saved, header, encoding):
    directions = itertools.product(range(0, 181, 10), range(0, 360, 90))
    rows = [f"{theta},{phi},0,{np.sin(theta * al.deg):.6f}" for theta, phi in directions]
    element = al.read_pattern(saved("\n".join([header, *rows]), encoding))
    assert element(1, 2)[0] == pytest.approx(1j * np.sin(1), abs=1e-3)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Posizioni di Zoë", "cp1252"),
        ("La posizione è nota", "cp1252"),
        ("Ряды и столбцы", "cp1251"),
    ],
)
def test_a_letter_with_a_symbols_byte_is_not_that_symbol(saved, title, encoding):
    positions = al.read_positions(saved(f"{title}\n0;0\n–1\xa0000,5;2\n", encoding), FREQUENCY)
    assert positions[1] == pytest.approx([-1000.5 / WAVELENGTH, 2 / WAVELENGTH, 0])


@pytest.mark.parametrize(
    ("names", "encoding"), [(("Länge", "Höhe"), "cp1252"), (("Длина", "Ширина"), "cp1251")]
)
def test_columns_that_are_named_in_a_code_page(saved, names, encoding):
    path = saved(f"{names[1]};{names[0]}\n0;0\n1;2\n", encoding)
    assert al.read_positions(path, FREQUENCY, columns=names)[1] == pytest.approx([8, 4, 0])


def test_a_symbol_that_the_code_page_lacked_is_not_taken_for_metres(saved):
    for header in ("x (λ),y (λ)", "x/λ,y/λ", "x (μm),y (μm)", "Positions in λ\nx,y"):
        with pytest.raises(ValueError, match="line 1: .* lost in saving.*CSV UTF-8"):
            al.read_positions(saved(f"{header}\n0,0\n1,2\n", "cp1252"), FREQUENCY)


def test_any_class_list_is_read_as_it_was_written_and_goes_back_as_it_came(saved):
    chance = random.Random(1)
    for _ in range(300):
        code_page = chance.choice(list(NAMES))
        form = {
            "delimiter": chance.choice(",;\t|"),
            "lineterminator": chance.choice(["\n", "\r\n"]),
            "quoting": chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        }
        rows = [["Name", "Number", "Mark"]] * chance.randint(0, 1) + [
            [name.replace(" ", chance.choice([" ", ", "])), str(chance.randrange(10**6)), mark]
            for name, mark in zip(NAMES[code_page], ["7,5", "", "3"], strict=True)
        ]
        text = io.StringIO()
        text.write(chance.choice(["", f"sep={form['delimiter']}\r\n"]))
        csv.writer(text, **form).writerows(rows)
        encoding = chance.choice([code_page, chance.choice(UNICODE)])
        path = saved(text.getvalue(), encoding)
        sheet = spreadsheet.read(path)
        assert sheet.rows == rows
        assert sheet.as_bytes(rows) == path.read_bytes()
        assert bool(sheet.doubts) == (encoding == code_page)


def test_a_semicolon_parts_cells_sooner_than_the_comma_in_a_name(saved):
    rows = spreadsheet.read(saved("Lee, Ann;1001\nRay, Tom;1002\n")).rows
    assert rows == [["Lee, Ann", "1001"], ["Ray, Tom", "1002"]]


@pytest.mark.parametrize("name", ["Ayşe Yılmaz", "İpek Doğan"])
def test_a_code_page_that_cannot_be_guessed_is_doubted_and_can_be_given(saved, name):
    path = saved(f"{name};1001\n", "cp1254")
    guessed = spreadsheet.read(path)
    assert "--encoding" in guessed.doubts[0]
    assert guessed.as_bytes(guessed.rows) == path.read_bytes()
    assert spreadsheet.read(path, "cp1254").rows == [[name, "1001"]]


def test_one_damaged_byte_in_utf_8_spoils_nothing_else(saved):
    path = saved("x (λ),y (λ),z (λ)\n0,0,0\n1,2,3\n")
    path.write_bytes(b"Caf\xe9\n" + path.read_bytes())
    assert al.read_positions(path, FREQUENCY)[1] == pytest.approx([1, 2, 3])
    with pytest.raises(CourseError, match="line 1, is not valid utf-8"):
        spreadsheet.read(path)


@pytest.mark.parametrize("data", [b"PK\3\4abc", b"%PDF-1.7\n1 0 obj", bytes(range(256))])
def test_a_binary_file_is_refused(tmp_path, data):
    (path := tmp_path / "table.csv").write_bytes(data)
    with pytest.raises(ValueError, match="not a text file"):
        al.read_positions(path, FREQUENCY)
    with pytest.raises(CourseError, match="neither a table in plain text"):
        spreadsheet.read(path)


def test_a_greek_word_with_a_lambda_is_not_the_wavelength(saved):
    with pytest.raises(ValueError, match="unit of 'x .χιλιοστά.' is not known"):
        al.read_positions(saved("x (χιλιοστά),y (χιλιοστά)\n0,0\n1,2\n"), FREQUENCY)
