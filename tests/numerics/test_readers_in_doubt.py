"""A file that could mean two things is read rightly, or refused, or gets a warning."""

import numpy as np
import pytest

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
PHI, THETA = (grid.ravel() for grid in np.meshgrid(np.r_[0:360:20], np.r_[0:181:10]))
SIN = np.sin(THETA * deg)
DB = 20 * np.log10(SIN.clip(0.01))
# A current along x, which has both polarisations and a directivity of 1.5.
V, H = np.cos(THETA * deg) * np.cos(PHI * deg), -np.sin(PHI * deg)
METRE = 299_792_458
ROWS = "0,0,7\n1.5,2,8\n"
FLAT, RAISED = np.array([[0, 0, 0], [1.5, 2, 0]]), np.array([[0, 0, 7], [1.5, 2, 8]])


@pytest.fixture
def pattern(tmp_path):
    def read(header, *columns):
        table, path = np.column_stack([THETA, PHI, *columns]), tmp_path / "data.csv"
        np.savetxt(path, table, "%.6g", ",", header=f"theta,phi,{header}", encoding="utf-8")
        return al.read_pattern(path)

    return read


@pytest.fixture
def positions(tmp_path):
    def read(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return al.read_positions(tmp_path / "data.csv", METRE)

    return read


def directivity(element):
    return al.directivity(al.linear_array(1, element=element))


@pytest.mark.parametrize("name", ["pattern", "level", "Total", "E_theta"])
@pytest.mark.parametrize("levels", [DB, DB + 1.76, DB + 12, DB / 20])
def test_decibels_are_no_signed_field(name, levels, pattern):
    with pytest.raises(ValueError, match=r"line 2: .* add 'dB'"):
        pattern(name, levels)


def test_a_signed_field_has_no_phase_either(pattern):
    with pytest.warns(UserWarning, match="no phase.* taken as a signed field"):
        element = pattern("E_theta,E_phi", 30 * V, 30 * H)
    assert directivity(element) == pytest.approx(1.5, abs=2e-3)
    with pytest.raises(ValueError, match="add 'dB'"):
        pattern("level,phase_deg", DB + 35, PHI)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        *((name, [DB]) for name in ("Gain (DBi)", "GAIN_DBI", "GainDB", "level dB")),
        *((name, [SIN**2]) for name in ("|E|^2", "|E|²", "E**2", "abs(E)^2", "E_squared")),
        ("E (V/m),H (A/m)", [SIN, SIN / 377]),
        ("E (V)", [SIN]),
        ("Gain_V (dB),Gain_H (dB)", [DB - 10 * np.log10(4), DB - 10 * np.log10(4 / 3)]),
        ("Gain_V,Gain_total", [V**2, V**2 + H**2]),
        *((names, [V, H]) for names in ("E_V,E_H", "Ev,Eh", "V,H", "E_V [V/m],E_H [V/m]")),
        ("E_H,E_V", [H, V]),
    ],
)
def test_names_of_levels_squares_and_polarisations(header, columns, pattern):
    with pytest.warns(UserWarning, match="no phase"):
        element = pattern(header, *columns)
    assert directivity(element) == pytest.approx(1.5, abs=5e-3)
    if len(columns) == 2 and "A/m" not in header:
        assert np.hypot(*np.abs(element(90 * deg, 80 * deg))) == pytest.approx(1, abs=0.02)


def test_names_that_may_mean_two_things(pattern):
    with pytest.raises(ValueError, match=r"line 1: .* a field or its square"):
        pattern("E²", SIN**2)
    with pytest.raises(ValueError, match=r"line 1: .* cannot be told apart"):
        pattern("E_plane,H_plane", SIN, SIN)


READ = {
    "x,y,alt\n" + ROWS: RAISED,
    "east,north,elevation\n" + ROWS: RAISED,
    "x,y,Height above ground (m)\n" + ROWS: RAISED,
    "x0,y0,z0\n" + ROWS: RAISED,
    "x,y,z,height\n0,0,7,1\n1.5,2,8,1\n": RAISED,
    "x z\n0 0\n1.5 2\n": FLAT[:, [0, 2, 1]],
    "x,z\n0,0\n1.5,2\n": FLAT[:, [0, 2, 1]],
    "y z\n0 0\n1.5 2\n": FLAT[:, [2, 0, 1]],
    "Positions, mm\n" + ROWS: RAISED / 1e3,
    "Positions, mm\n0,0\n1.5,2\n": FLAT / 1e3,
    "Positions mm\n0 0\n1.5 2\n": FLAT / 1e3,
    "Positions, mm\nx,y,z\n" + ROWS: RAISED / 1e3,
    "Layout (in free space)\n" + ROWS: RAISED,
    "x,y,unit\n0,0,mm\n1500,2000,mm\n": FLAT,
    "x,y,Units\n0,0,mm\n150,200,cm\n": FLAT,
    "x,y,unit\n0,0,1\n1.5,2,2\n": FLAT,
    "0 0 cm\n150 200 cm\n": FLAT,
    "x_lam,y_lam\n0,0\n1.5,2\n": FLAT,
    "x_nm,y_nm\n0,0\n1.5e9,2e9\n": FLAT,
    "x/dm,y/dm\n0,0\n15,20\n": FLAT,
    "x in mm,y in mm\n0,0\n1500,2000\n": FLAT,
    "x_in,y_in\n0,0\n1.5,2\n": FLAT * 0.0254,
}
WARNED = {
    "x,y,rot_z\n" + ROWS: "z is taken as 0",
    "x,y,Z0\n" + ROWS: "z is taken as 0",
    "x,y,patch height (mm)\n" + ROWS: "z is taken as 0",
    "x,y,width,height\n0,0,1,1\n1.5,2,1,1\n": "z is taken as 0",
    "x,y,azimuth,elevation\n0,0,1,1\n1.5,2,1,1\n": "z is taken as 0",
    "0,1,2\n0.0,0.0,0.0\n1.5,2.0,0.0\n": "this line is taken to number the columns",
    "First try\n0 0\n1.5 2\n": "this line is taken as a title",
    "x_foo,y_foo\n0,0\n1.5,2\n": "'foo' may be the unit",
    "Patches 42 mm apart\nx,y\n0,0\n1.5,2\n": "'mm' may be the unit",
}
REFUSED = {
    "r phi\n1.5 0\n1.5 90\n": "line 2: it is not clear which columns",
    "r a\n1.5 0\n1.5 90\n": "line 2: it is not clear which columns",
    "rot_x,rot_y\n0,0\n1.5,2\n": "line 1: it is not clear which of",
    "0,1,2\n0,0,0\n5,0,0\n": "line 1: .* pandas",
    "1,0,0\n2,5,0\n3,10,0\n4,15,0\n": "line 1: .* count the rows",
    "1 0.0\n2 0.5\n3 1.0\n4 1.5\n": "line 1: .* count the rows",
    "x,0,1,2\ny,0,0,0\n": "line 1: .* transpose",
    "x in yards,y in yards\n0,0\n": "line 1: the unit of 'x in yards'",
    "x/furlong,y/furlong\n0,0\n": "line 1: the unit of",
    "x (λ/2),y (λ/2)\n0,0\n": "line 1: the unit of",
    "Positions in yards\n" + ROWS: "line 1: the unit 'yards'",
    "x,y,unit\n0,0,mm\n1,2,cubit\n": "line 3: the unit 'cubit'",
    "x (m),y (m),unit\n0,0,mm\n": "line 1: .* disagree",
}


@pytest.mark.parametrize("text", READ)
def test_columns_and_units_of_positions(text, positions):
    assert positions(text) == pytest.approx(READ[text])


@pytest.mark.parametrize("text", WARNED)
def test_a_guess_at_positions_gets_a_warning(text, positions):
    with pytest.warns(UserWarning, match=f"data.csv, line 1: {WARNED[text]}"):
        assert positions(text) == pytest.approx(FLAT)


@pytest.mark.parametrize("text", REFUSED)
def test_positions_in_doubt_are_refused(text, positions):
    with pytest.raises(ValueError, match=REFUSED[text]):
        positions(text)
