"""Answers to sheets 16 to 19, as text that test_student_workings.py evaluates."""

RIGHT = {
    "subarray-lobe": [
        "np.diff(db(al.array_factor(line(3, 0.7), np.arccos(sind(7) - np.array([0, 1 / 2.1])))))[0]"
    ],
    "mvdr-by-hand": [
        "al.mvdr(line(2), [[6, 2.5 - 4.33j], [2.5 + 4.33j, 6]], pi / 2).weights",
    ],
    "thinned-count": ["667"],
    "cramer-rao": ["0.240"],
    "calibration-phase": ["38.1", "-321.9"],
    "active-ohms": ["51.7 + 34.1j"],
}

WRONG = {
    "butler-beams": [("90 - acosd(1 / 2.2, 2 / 2.2)", "half step")],
    "subarray-lobe": [("-9.33", "unscanned beam")],
    "music-by-hand": [("90 - acosd(-130 / 144)[0]", "perpendicular")],
    "blind-angle": [("78.8", "upside down")],
}
