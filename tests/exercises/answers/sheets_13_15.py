"""Answers to sheets 13 to 15, as text that test_student_workings.py evaluates."""

RIGHT = {
    "project-link-budget": ["23.8"],
    "project-panel": ["panel(16, 7, 0.5, 0.67, 20)"],
    "project-band-edges": ["panel(14, 8, 0.5, 0.68, 20)"],
    "project-quantised": ["panel(14, 8, 0.5, 0.68, 21)"],
    "project-failed-element": ["panel(14, 8, 0.5, 0.68, 20)"],
    "lowest-lobe": ["np.degrees(np.arcsin(300 / 21 / 48))"],
    "vertical-over-ground": ["[90, 56.4, 16.1]"],
    "reflector-gain": [
        "db(al.directivity(al.Array([[0, 0, 1 / 8]], None, al.Dipole(0.5, 'x'), ground=True))) / 2"
    ],
    "fading-taper-chain": [
        "['((1-q**N)/(1-q))**2/((1-q**(2*N))/(1-q**2))', '(1+q)*(1-q**N)/((1-q)*(1+q**N))']"
    ],
    "corner-chain": [
        "['2*cos(beta*(a*u+b*v)) - 2*cos(beta*(a*u-b*v))', '-4*sin(beta*a*u)*sin(beta*b*v)']"
    ],
    "friis-link": ["-72.6"],
    "snr-received": ["16.1"],
    "director-front-to-back": ["9.1"],
}

WRONG = {
    "corner-chain": [
        ("['-4*sin(beta*a*u)*sin(beta*b*v)', '-sin(beta*b*v)*4*sin(beta*a*u)']", "Show the way"),
        ("['2*j*sin(beta*a*u)*2*j*sin(beta*b*v)']", "still has j"),
    ],
    "snr-received": [("-13.86", "dBW")],
    "project-squint": [
        ("np.degrees(np.arcsin(29.5 / 28 * sind(50)))", "upside down?"),
        ("50 - np.degrees(np.tan(50 * deg) * 1.5 / 28)", "exact angle"),
    ],
    "project-panel": [
        ("panel(14, 8, 0.5, 0.5, 20)", "directivity is too low"),
        ("panel(14, 8, 0.566, 0.794, 20)", "grating lobe"),
        ("al.steer(panel(14, 8, 0.52, 0.75, 20), -2 * deg, 90 * deg)", "unsteered"),
    ],
    "project-band-edges": [
        ("panel(14, 8, 0.53, 0.7, 20)", "grating lobe"),
        ("panel(14, 8, 0.5, 0.74, 20)", "apart along y"),
    ],
    "project-quantised": [
        ("panel(14, 8, 0.5, 0.68, 18.5)", "sidelobe"),
        ("panel(14, 8, 0.5, 0.68)", "sidelobe"),
    ],
    "project-failed-element": [
        ("panel(14, 8, 0.5, 0.68, 18.5)", "sidelobe"),
        ("panel(8, 8, 0.5, 0.68, 21)", "more elements"),
    ],
}
