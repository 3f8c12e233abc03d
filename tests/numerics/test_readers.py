"""Small files in the shapes that solvers and spreadsheets write, of fields that are known."""

import warnings

import numpy as np
import pytest
from numerics import nec
from numerics.independent import seeded

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
PHI, THETA = (grid.ravel() for grid in np.meshgrid(np.r_[0:361:20], np.r_[0:181:10], indexing="ij"))
LOOKS = np.array([0.1, 0.7, 1.3, 2.0, 3.0]), np.array([0.3, -2.0, 1.0, 3.0, -0.05])


def field(theta, phi):
    """Of a current (1, 0.5j, 0.3) at the origin."""
    return np.array(
        [
            np.cos(theta) * (np.cos(phi) + 0.5j * np.sin(phi)) - 0.3 * np.sin(theta),
            0.5j * np.cos(phi) - np.sin(phi),
        ]
    )


F = field(THETA * deg, PHI * deg)
TOTAL = np.hypot(*abs(F))
COS, SIN = np.cos(PHI * deg), np.sin(PHI * deg)
ALONG_X, ALONG_Y = F[0] * COS - F[1] * SIN, F[0] * SIN + F[1] * COS


@pytest.fixture
def file(tmp_path):
    def written(text, name="data.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return written


def rows(*columns, between="  "):
    return "".join(
        between.join(f"{x:.6g}" for x in row) + "\n" for row in zip(*columns, strict=True)
    )


def polar(z, size=abs):
    return size(z), np.angle(z, deg=True) % 360


def cst(total, unit, names, first, second, size):
    pairs = "".join(f"Abs({name})[{unit}]  Phase({name})[deg.]  " for name in names)
    header = f"Theta [deg.]  Phi   [deg.]  Abs({total})[{unit}]   {pairs}Ax.Ratio[dB    ]  \n"
    header += "-" * 150 + "\n"
    return header + rows(
        THETA, PHI, size(TOTAL), *polar(first, size), *polar(second, size), 0 * PHI
    )


def ffd(*frequencies, between=" "):
    f = F.reshape(2, 19, 19).swapaxes(1, 2).reshape(2, -1)
    text = rows([0, 0], [180, 360], [19, 19], between=between)
    text += f"Frequencies {len(frequencies)}\n" * bool(frequencies)
    for k, frequency in enumerate(frequencies or [0], 1):
        text += f"Frequency {frequency:e}\n" * bool(frequency)
        text += rows(*(k * np.array([f[0].real, f[0].imag, f[1].real, f[1].imag])), between=between)
    return text


def csv(header, *columns, between=","):
    return header.replace(",", between) + "\n" + rows(*columns, between=between)


def power(z):
    return abs(z) ** 2


SPHERICAL, PARTS = ("Theta", "Phi  "), (F[0].real, F[0].imag, F[1].real, F[1].imag)
PLAIN = csv("theta_deg,phi_deg,re_theta,im_theta,re_phi,im_phi", THETA, PHI, *PARTS)
PATTERNS = {
    "CST field": cst("E   ", "V/m   ", SPHERICAL, *F, abs),
    "CST field, no unit": "# A title\n#\n" + cst("E   ", "      ", SPHERICAL, *F, abs),
    "CST field in dB": cst("E   ", "dB(V/m)", SPHERICAL, *F, al.field_db),
    "CST directivity": cst("Dir.", "      ", SPHERICAL, *F, power),
    "CST realised gain": cst("Grlz", "      ", SPHERICAL, *F, power),
    "CST dBi": cst("Dir.", "dBi   ", SPHERICAL, *F, al.field_db),
    "CST power": cst("P   ", "W/m2  ", SPHERICAL, *F, power),
    "CST magnetic field": cst("H   ", "A/m   ", SPHERICAL, -F[1], F[0], abs),
    "CST Ludwig 3": cst("Gain", "dBi   ", ("Horiz", "Verti"), ALONG_X, ALONG_Y, al.field_db),
    "CST circular": cst(
        "E   ", "V/m", ("Left ", "Right"), *(F[0] + [[-1j], [1j]] * F[1]) / 2**0.5, abs
    ),
    "CST circular, Ludwig 3": cst(
        "E", "V/m", ("Left ", "Right"), *(ALONG_X + [[-1j], [1j]] * ALONG_Y) / 2**0.5, abs
    ),
    "CST decimal commas": cst("E   ", "V/m", SPHERICAL, *F, abs).replace(".", ","),
    "ffd": ffd(3.5e9),
    "ffd with no frequency": ffd(),
    "ffd with commas": ffd(3.5e9, between=","),
    "ffd with semicolons": ffd(between=";").replace(".", ","),
    "CSV": PLAIN,
    "CSV with semicolons": "Range 2, 14 May\n\n" + PLAIN.replace(",", ";").replace(".", ","),
    "CSV with a commented header": "# " + PLAIN.replace(",", " "),
    "CSV in radians": csv(
        "theta,phi,Etheta_re,Etheta_im,Ephi_re,Ephi_im", THETA * deg, PHI * deg, *PARTS
    ),
    "CSV in dB": csv(
        "φ (°),θ (°),|Eθ| (dB),Eθ phase (°),|Eφ| (dB),Eφ phase (°)",
        PHI,
        THETA,
        *polar(F[0], al.field_db),
        *polar(F[1], al.field_db),
        between="\t",
    ),
    "CSV of magnitudes": csv(
        "Theta,Phi,mag_theta,phase_theta,mag_phi,phase_phi", THETA, PHI, *polar(F[0]), *polar(F[1])
    ),
    "CSV of complex numbers": csv("theta,phi,f_theta,f_phi", THETA, PHI, *F),
    "HFSS report": csv(
        '"Freq [GHz]","Phi [deg]","Theta [deg]","re(rETheta) [mV]","im(rETheta) [mV]",'
        '"re(rEPhi) [mV]","im(rEPhi) [mV]"',
        0 * PHI + 2.4,
        PHI,
        THETA,
        *(1000 * np.array(PARTS)),
    ),
    "HFSS report of magnitudes": csv(
        '"Phi [deg]","Theta [deg]","mag(rETheta) [V]","ang_deg(rETheta) [deg]",'
        '"mag(rEPhi) [V]","ang_rad(rEPhi) [rad]"',
        PHI,
        THETA,
        *polar(F[0]),
        abs(F[1]),
        np.angle(F[1]),
    ),
}


@pytest.mark.parametrize("name", PATTERNS)
def test_each_way_to_write_a_pattern(name, file):
    element = al.read_pattern(file(PATTERNS[name]))
    assert np.array(element(*LOOKS)) == pytest.approx(field(*LOOKS), abs=2e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_each_encoding_and_line_ending(encoding, file):
    text = "Antenne à 2,4 GHz\n" + PLAIN.replace("_deg", " (°)")
    for ending in ("\r\n", "\r"):
        element = al.read_pattern(str(file(text.replace("\n", ending), encoding=encoding)))
        assert np.array(element(*LOOKS)) == pytest.approx(field(*LOOKS), abs=2e-4)


@pytest.mark.parametrize(
    "text",
    [
        csv("theta,phi,gain_dBi", THETA, PHI, al.field_db(TOTAL)),
        csv("theta,phi,Gain", THETA, PHI, TOTAL**2),
        csv("theta,phi,magnitude", THETA, PHI, TOTAL),
        csv('"Theta [deg]","Phi [deg]","dB(RealizedGainTotal) []"', THETA, PHI, al.field_db(TOTAL)),
        csv("theta,phi,GainTotal,GainTheta", THETA, PHI, TOTAL**2, power(F[0])),
        cst("Dir.", "   ", SPHERICAL, *(0 * F), power),
    ],
    ids=range(6),
)
def test_a_file_with_no_phase_says_so(text, file):
    with pytest.warns(UserWarning, match="data.txt has no phase"):
        element = al.read_pattern(file(text))
    assert np.hypot(*np.abs(element(*LOOKS))) == pytest.approx(
        np.hypot(*abs(field(*LOOKS))), abs=2e-3
    )


def test_what_a_file_leaves_open_gets_a_warning(file):
    with pytest.warns(UserWarning, match="taken as along y"):
        element = al.read_pattern(file(cst("E", "V/m", ("Cross", "Copol"), ALONG_X, ALONG_Y, abs)))
    assert np.array(element(*LOOKS)) == pytest.approx(field(*LOOKS), abs=2e-4)
    with pytest.warns(UserWarning, match="only the cut φ = 0°"):
        element = al.read_pattern(file("\n".join(PLAIN.splitlines()[:20])))
    assert element(1, 2)[0] == pytest.approx(field(1, 0)[0], abs=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        ffd(2.4e9, 5.8e9),
        csv(
            "freq (MHz)," + PLAIN.split()[0],
            np.repeat([2400, 5800], len(PHI)),
            *np.tile([THETA, PHI], 2),
            *np.kron([1, 2], PARTS),
        ),
    ],
    ids=["ffd", "CSV"],
)
def test_several_frequencies(text, file):
    with pytest.raises(
        ValueError, match=r"several frequencies.*2\.4, 5\.8 GHz.*frequency_hz=2\.4e"
    ):
        al.read_pattern(file(text))
    with pytest.raises(ValueError, match=r"lacks 5\.8 Hz"):
        al.read_pattern(file(text), 5.8)
    assert np.array(al.read_pattern(file(text), 5.8e9)(*LOOKS)) == pytest.approx(
        2 * field(*LOOKS), abs=4e-4
    )


@nec.needs_nec
@pytest.mark.parametrize(
    "cards",
    [
        ["RP 0 37 36 1000 0 0 5 10"],
        ["RP 0 73 18 0010 -180 0 5 10"],
        ["RP 0 37 18 1000 0 0 5 10", "RP 0 37 18 1000 0 180 5 10"],
        ["RP 0 181 1 1000 0 3 1 0", "RP 0 37 36 1000 0 0 5 10"],
    ],
)
@pytest.mark.parametrize("ground", [False, True])
def test_necs_output(cards, ground, file):
    wire = [[0.1, 0, 0.4]], [[0.3, 0, 0.4]], [1]
    between = nec.solved(*wire, "RP 0 12 9 1000 2 1 7.3 41", ground=ground)
    element = al.read_pattern(file(nec.report(*wire, *cards, ground=ground)))
    found = element(between.theta_deg * deg, between.phi_deg * deg)
    assert np.array(found) == pytest.approx(np.array([between.e_theta, between.e_phi]), abs=3e-4)
    assert (element(2, 1)[0] == 0) == ground


@nec.needs_nec
def test_necs_sweep_and_its_fortran_layout(file):
    text = nec.report([[0, 0, 0]], [[0, 0, 0.5]], [1], "RP 0 19 4 1000 0 0 10 90", sweep=2)
    with pytest.raises(ValueError, match=r"299\.8, 309\.8 MHz"):
        al.read_pattern(file(text))
    low, high = (al.read_pattern(file(text), f) for f in (299.8e6, 309.8e6))
    assert abs(high(1.5)[0]) < 0.9 * abs(low(1.5)[0])  # further from resonance
    fortran = (
        text.replace("FREQUENCY :", "FREQUENCY=").replace(" 0.00", "  .00").replace(" -999", "-999")
    )
    assert al.read_pattern(file(fortran), 299.8e6) == low


def without_line(text, number, instead=""):
    lines = text.splitlines(keepends=True)
    return "".join([*lines[: number - 1], instead, *lines[number:]])


BAD_PATTERNS = [
    (without_line(PLAIN, 30, "90,20,1,abc,0,0\n"), "line 30: 'abc' is not a finite number"),
    (without_line(PLAIN, 2, "0,0,nan,0,0,0\n"), "line 2: 'nan'"),
    (without_line(PLAIN, 30, "90,20,1\n"), "line 30: a number is missing"),
    (without_line(PLAIN, 30), "line 29: .* θ = 90°, φ = 20° is missing"),
    (PLAIN + "90,20,7,7,7,7\n", "line 363: .* on line 30 already"),
    (without_line(PLAIN, 1), "line 1: no header"),
    (csv("theta,phi,gain", THETA, PHI, -TOTAL), "line 2: .* add 'dB'"),
    (csv("theta,phi,abs,phase", THETA, PHI, TOTAL, PHI * deg), "line 1: .* degrees or radians"),
    (csv("theta,phi,temperature", THETA, PHI, TOTAL), "line 1: no column holds a field"),
    (without_line(PATTERNS["CST dBi"], 9, "60 0 1 2 3\n"), "line 9: it has 5 cells, where 8"),
    (csv("theta,phi,Eth_r,Eth_i", THETA, PHI, *PARTS[:2]), "line 1: .* cannot be told apart"),
    (csv("theta,phi,Eth_re,Eth_j", THETA, PHI, *PARTS[:2]), "line 1: .* an imaginary part"),
    (without_line(ffd(1e9), 7), "line 364: the pattern ends here after 360 rows"),
    (without_line(ffd(1e9), 7, "1 2 3\n"), "line 7: expected 4 numbers"),
    (without_line(ffd(1e9), 1, "0 180 1e12\n"), "ends here after 361 rows"),
    (ffd(1e9).replace("cies 1", "cies 2"), "after 1 of its 2 frequencies"),
    ("CM a dipole\nCE\nGW 1 21 0 0 -1 0 0 1 0.01\n", "line 3: it is NEC-2's input"),
    ("NUMERICAL ELECTROMAGNETICS CODE\n", "no radiation pattern"),
    (" - - RADIATION PATTERNS - -\n 0.00 0.00 1.00\n", "line 2: .* 11 numbers"),
    ("PK\3\4 a workbook", "not a text file"),
    ("\n \n", "it is empty"),
]


@pytest.mark.parametrize(("text", "message"), BAD_PATTERNS, ids=[m for _, m in BAD_PATTERNS])
def test_a_bad_pattern_file_gets_its_line_and_cause(text, message, file):
    with pytest.raises(ValueError, match=f"cannot read data.txt.*{message}"):
        al.read_pattern(file(text))


@pytest.mark.parametrize(("read", "megabytes"), [(al.read_pattern, 200), (al.read_positions, 50)])
def test_a_file_past_the_limit_is_refused(read, megabytes, tmp_path):
    with open(tmp_path / "huge.txt", "wb") as huge:
        huge.truncate(megabytes * 10**6 + 1)
    with pytest.raises(ValueError, match=f"past the limit of {megabytes} MB"):
        read(tmp_path / "huge.txt", 1e9)


METRE = 299_792_458  # the frequency at which a wavelength is one
XYZ = [[0, 0, 0], [1.5, -0.25, 0], [1250.5, 2, 0]]
POSITIONS = [
    "0,0\n1.5,-0.25\n1250.5,2\n",
    "0 0 0\n 1.5   -.25 0\n1.2505D+03 2. 0",
    "0,0 0,0\n1,5 -0,25\n1250,5 2,0\n",
    "0;0\n1,5;−0,25\n1.250,5;2\n",
    'x,y\n0,0\n"1,5","-0,25"\n"1250,5",2\n',
    'x,y\n0,0\n1.5,-0.25\n"1,250.5",2\n',
    "Station 7\n3\n0 0\n1.5 -0.25\n\n1250.5 2\n",
    "Layout, as built in 2024\n\nid;X [mm];Y [mm];note\n"
    "1;0;0;a, b\n2;1 500;-250;\n3;1 250 500,0;2000;c\n;;;\n",
    "# x y positions, in cm\n0 0\n150 -25  # moved\n125050 200\n",
    "# x_cm y_cm z_cm\n0 0 0\n150 -25 0\n125050 200 0\n",
    "name\ty\tx\n\tkm\tm\nA\t0\t0\nB\t-0.00025\t1.5\nC\t0.002\t1250.5\nTotal\t0.00175\t1252\n",
    "x (λ)  y (λ)\n-----  -----\n0 0\n1.5 -0.25\n1250.5 2\nMeasured by tape\n",
    "x/mm y/mm phase\n0 0 9\n1500 -250 9\n1250500 2000 9\n",
    "Source Name   File Name   X   Y   Z\n"
    "A[1,1]p:1 e_1 0 0 0\nA[1,2]p:1 e_2 1.5 -0.25 0\nA[1,3]p:1 e_3 1250.5 2 0\n",
    "Antenna name X Y\nA 0 0\nB 1.5 -0.25\nC 1250.5 2\n",
    "ID,GEO-X,GEO-Y,GEO-Z,PORT-X,PORT-Y\n0,0,0,0,0,1\n1,1.5,-0.25,0,2,3\n2,1250.5,2,0,4,5\n",
    "East (m),North (m),Up (m)\n0,0,0\n1.5,-0.25,0\n1250.5,2,0\n",
    "xpos,ypos,x_err,y_err\n0,0,1,1\n1.5,-0.25,1,1\n1250.5,2,1,1\n",
    "1 0 0 0\n2 1.5 -0.25 0\n3 1250.5 2 0\n",
    "A1 0 0\nA2 1.5 -0.25\nA3 1250.5 2\n",
    "| x | y |\n|---|---|\n| 0 | 0 |\n| 1.5 | -0.25 |\n| 1250.5 | 2 |\n",
    "x,y\n0,0\n1.5,-0.25\nx,y\n1250.5,2\n",
]


@pytest.mark.parametrize("text", POSITIONS, ids=range(len(POSITIONS)))
def test_each_way_to_write_positions(text, file):
    assert al.read_positions(file(text), METRE) == pytest.approx(np.array(XYZ))


def test_columns_chosen_by_hand_and_the_frequency(file):
    path = file("a,b,c (mm),d\n9,1,2,3\n9,4,5,6\n")
    assert al.read_positions(path, 2 * METRE, columns=("d", "b")).tolist() == [
        [6, 2, 0],
        [12, 8, 0],
    ]
    assert al.read_positions(path, METRE, columns=(1, 3, 0)).tolist() == [[1, 3, 9], [4, 6, 9]]
    with pytest.raises(ValueError, match="no header above this line has all of"):
        al.read_positions(path, METRE, columns=("a", "e"))
    with pytest.warns(UserWarning, match="2.4e9"):
        al.read_positions(file("0,0\n"), 2.4)


BAD_POSITIONS = [
    ("x,y\n0,0\n1,\n2,2\n", "line 3: a number is missing"),
    ("0.5,abc\n1,1\n2,2\n", "line 1: 'abc'"),
    ("x y\n0 0\n1 one\n", "line 3: 'one'"),
    ("0 0 0\n1 1\n2 2 2\n", "line 2: it has 2 cells, where 3"),
    ("x,y\n0,5,1,5\n2,5,3,5\n", "line 2: .* decimal comma"),
    ('x,y\n"1,250",2\n', "line 2: .* may be a decimal mark"),
    ("x;y\n1,5;2,5\n1.25;3,5\n", "line 3: '1.25' has '.'"),
    ("x (yd),y (yd)\n0,0\n", r"line 1: the unit of 'x \(yd\)'"),
    ("lat,lon\n52.1,6.8\n", "not clear which columns"),
    ("1 0.0 0.0\n2 0.5 0.0\n3 1.0 0.0\n", "line 1: it is not clear"),
    ("1.5 2 3 4 5\n", "columns="),
    ("x1,y1,x2,y2\n1,2,3,4\n", "line 1: it is not clear which of"),
    ("x,y\n", "line 1: there is no row"),
]


@pytest.mark.parametrize(("text", "message"), BAD_POSITIONS, ids=[m for _, m in BAD_POSITIONS])
def test_a_bad_table_of_positions_gets_its_line_and_cause(text, message, file):
    with pytest.raises(ValueError, match=message):
        al.read_positions(file(text), METRE)


def test_a_damaged_file_is_read_or_explained_but_never_crashes(file):
    @seeded(100)
    def damage(rng):
        is_pattern = rng.random() < 0.4
        text = list(str(rng.choice(list(PATTERNS.values()) if is_pattern else POSITIONS)))
        for place in rng.integers(0, min(len(text), 250), 3):
            text[place] = rng.choice(["", "\n", ",", ";", " ", '"', "x", "-", "e9", "(", "#"])
        path = file("".join(text[: rng.choice([len(text), 60, 400])]))
        try:
            with warnings.catch_warnings(action="ignore"):
                result = (
                    al.read_pattern(path)(1, 1) if is_pattern else al.read_positions(path, METRE)
                )
        except ValueError as refusal:
            assert str(refusal).startswith("cannot read data.txt")
        else:
            assert np.isfinite(result).all()

    damage()
