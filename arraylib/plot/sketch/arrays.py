"""Sketches of arrays."""

import numpy as np

from ..figures import figure, show
from ..style import BLUE, GREEN, GREY, INK, RED
from .pen import Pen, polar


def shifted_copies() -> None:
    """Show one current distribution, copied to several places."""
    fig, ax = figure("sketch", height=3.3)
    pen = Pen(ax, -4.6 - 0.6j, 6.6 + 3.5j)
    for index, centre in enumerate((-3.2 + 1.3j, -0.7 + 2.3j, 2.3 + 1.4j)):
        pen.blob(centre, 0.72)
        pen.arrow(centre - 0.25 - 0.35j, centre - 0.25 + 0.45j, BLUE, 2.6)
        pen.arrow(0j, centre, RED)
        pen.text(0.55 * centre + (0.3 if index == 1 else -0.3j), rf"$\mathbf{{r}}_{index}$", RED)
        pen.text(centre - 0.5 + 1j, rf"$w_{index}\,\mathbf{{J}}_e$", BLUE)
        pen.arrow(centre, centre + polar(1.7, 25), GREY, 1.2)
    pen.dots([0j], INK, 6)
    pen.text(-0.35j, "origin", GREY, size=12)
    pen.text(4 + 2.3j, "$\\hat{\\mathbf{r}}$, to a far\nobserver", GREY, "left")
    show(
        fig,
        "Three copies of one current distribution, all facing the same way, at positions r0, r1 "
        "and r2 and with weights w0, w1 and w2. Parallel rays leave them for a far observer.",
    )


def dipole_pairs() -> None:
    """Show two dipoles end to end, and two side by side."""
    fig, panels = figure("sketch", "sketch", height=2.7)
    for ax, title, step in zip(panels, ("Collinear", "Side by side"), (1.7j, 1.7), strict=True):
        pen = Pen(ax, -2.8 - 1.5j, 2.8 + 2.2j, title)
        pen.axis(-1.5 + 0j, 2 + 0j, "$x$")
        pen.axis(0j, 1.8j, "$z$")
        ends = (-step / 2, step / 2)
        for centre in ends:
            pen.arrow(centre - 0.45j, centre + 0.45j, BLUE, 4)
        aside = -1.7 + 0j if step.imag else -0.7j
        pen.span(ends[0] + aside, ends[1] + aside, "$d$", 0.3 * aside / abs(aside))
    show(
        fig,
        "Two z-directed dipoles a distance d apart, with the origin midway between them: end to "
        "end on z, or side by side on x.",
    )


def linear_array() -> None:
    """Show equally spaced elements on the z axis, with the path difference between neighbours."""
    fig, ax = figure("sketch", height=3.3)
    pen = Pen(ax, -1.3 - 1.3j, 10.2 + 2.9j)
    spacing, slope = 1.8, 58
    elements = spacing * np.arange(5) + 0j
    pen.axis(-0.8 + 0j, 9.4 + 0j, "$z$")
    pen.dots(elements)
    for index, element in enumerate(elements):
        pen.arrow(element, element + polar(3.1, slope), GREY, 1.3)
        feed = {0: "$1$", 1: r"$e^{j\alpha}$"}.get(index, rf"$e^{{j{index}\alpha}}$")
        pen.text(element - 0.5j, feed)
    lead = polar(spacing * np.cos(np.radians(slope)), slope)
    pen.line([elements[1], lead], dash="--")
    pen.line([0j, lead], GREEN, 6)
    pen.text(0.1 + 0.6j, r"$d\cos\theta$", GREEN, "right")
    pen.angle(elements[4], 0.7, 0, slope, r"$\theta$")
    pen.span(elements[1] - 1j, elements[2] - 1j, "$d$", 0.28j)
    show(
        fig,
        "Five elements a distance d apart on the z axis, drawn lying down, each fed α ahead of the "
        "last. Parallel rays leave at θ to the axis; each is d cos θ shorter than the one before.",
    )


def broadside_and_endfire() -> None:
    """Show the two ways in which a line of elements can add in phase."""
    fig, (left, right) = figure("sketch", "sketch", height=2.9)
    broadside = Pen(left, -0.9 - 1.2j, 6.2 + 2.9j, "Broadside: fed in phase")
    endfire = Pen(right, -0.9 - 1.2j, 6.2 + 2.9j, "Endfire: each fed as the wave passes")
    half_turn = np.exp(1j * np.linspace(0, np.pi, 60))
    for pen in (broadside, endfire):
        pen.axis(-0.9 + 0j, 5.7 + 0j, "$z$")
        pen.dots(0.6 * np.arange(5) + 1.9 + 0j)
    for index in range(5):
        at = 0.6 * index + 1.9
        broadside.line(at + 1.3 * half_turn, BLUE, 1)
        broadside.text(at - 0.5j, "$0$", size=12)
        endfire.line(at + (4.65 - at) * half_turn, BLUE, 1)
        delay = {0: "$0$", 1: r"$-\beta d$"}.get(index, rf"$-{index}\beta d$")
        endfire.text(at - 0.45j - 0.45j * (index % 2), delay, size=12)
    broadside.line([1.6 + 1.3j, 4.6 + 1.3j], RED, 3)
    broadside.arrow(3.1 + 1.3j, 3.1 + 2.4j, RED, 2.4)
    endfire.line([4.65 - 0.2j, 4.65 + 1.2j], RED, 3)
    endfire.arrow(4.65 + 0.5j, 5.75 + 0.5j, RED, 2.4)
    show(
        fig,
        "Left: elements fed in phase send out equal circles, which merge into a wavefront parallel "
        "to the line. Right: each is delayed by βd more, and the circles all touch on the axis.",
    )


def steered_wavefront() -> None:
    """Show the delays that tilt a wavefront by the scan angle."""
    fig, ax = figure("sketch", height=3.4)
    pen = Pen(ax, -1.6 - 1j, 9 + 3.7j)
    scan, elements = 24, 1.6 * np.arange(5) + 0j
    ray = polar(1, 90 - scan)
    pen.axis(-0.8 + 0j, 8.3 + 0j, "$x$")
    pen.dots(elements)
    fronts = [at + (elements[-1] - at).real * ray.real * ray for at in elements]
    for element, front in zip(elements, fronts, strict=True):
        pen.line([element, front], GREEN, 4)
        pen.arrow(front, front + ray, GREY, 1.3)
    pen.line([fronts[0], fronts[-1]], RED, 3)
    pen.text(0.7 + 2.6j, "wavefront", RED, "right")
    pen.text(-0.55j, "fed first", GREEN)
    pen.text(elements[-1] - 0.55j, "fed last", GREEN)
    pen.line([elements[-1], elements[-1] + 2.9j], dash="--")
    pen.arrow(elements[-1], elements[-1] + 3.1 * ray)
    pen.text(elements[-1] + 3.2j, "broadside, $z$", GREY, size=12)
    pen.angle(elements[-1], 2, 90 - scan, 90, r"$\theta_s$")
    show(
        fig,
        "Elements along x, fed one after another, launch a tilted wavefront. The beam leaves at "
        "the scan angle θs from broadside, which is the z axis.",
    )


def direction_cosines() -> None:
    """Show a planar array, and a direction's projection in the u–v plane."""
    fig, (left, right) = figure("sketch", "sketch", height=3.4)
    pen = Pen(left, -2.6 - 1.9j, 3.5 + 3j, "A direction in space")
    towards_x, towards_y = -0.42 - 0.34j, 0.62 + 0j
    pen.dots([i * towards_x + k * towards_y for i in range(4) for k in range(5)], size=6)
    for end, name in ((4.7 * towards_x, "$x$"), (5 * towards_y, "$y$"), (2.6j, "$z$")):
        pen.axis(0j, end, name)
    shadow = 1.5 * towards_x + 3.5 * towards_y
    pen.line([0j, shadow, shadow + 2.4j], dash="--")
    pen.arrow(0j, shadow + 2.4j, INK, 2.2)
    pen.dots([shadow], RED, 9)
    pen.text(shadow + 0.25 + 2.6j, r"$\hat{\mathbf{r}}$")
    pen.angle(0j, 0.8, 51, 90, r"$\theta$")
    pen = Pen(right, -2.8 - 2.3j, 3.3 + 2.8j, "Its projection, seen from above")
    pen.line(2 * np.exp(1j * np.linspace(0, 2 * np.pi, 120)), INK)
    pen.axis(-2.3 + 0j, 2.6 + 0j, "$u$")
    pen.axis(-2.3j, 2.4j, "$v$")
    shadow = polar(1.5, 60)
    pen.line([0j, shadow], RED, 2)
    pen.dots([shadow], RED, 9)
    pen.text(1.15 + 0.85j, r"$\sin\theta$", RED)
    pen.angle(0j, 0.4, 0, 60, r"$\phi$")
    pen.text(1.6 - 1.75j, "horizon", align="left", size=12)
    show(
        fig,
        "A planar array in the xy-plane and a unit vector above it. Its projection on the "
        "plane is the point (u, v), at distance sin θ from the centre of the unit circle.",
    )


def turned_element() -> None:
    """Show why a rotated element's pattern is R f(R⁻¹ r̂)."""
    fig, panels = figure("sketch", "sketch", height=3.3)
    titles = ("The rotated element", "The same scene, rotated back")
    names = (
        (r"$\hat{\mathbf{r}}$", r"$\mathsf{R}\,\mathbf{f}(\mathsf{R}^{-1}\hat{\mathbf{r}})$"),
        (r"$\mathsf{R}^{-1}\hat{\mathbf{r}}$", r"$\mathbf{f}(\mathsf{R}^{-1}\hat{\mathbf{r}})$"),
    )
    around = np.linspace(0, 2 * np.pi, 200)
    for ax, title, turn, (ray, field) in zip(panels, titles, (35, 0), names, strict=True):
        pen = Pen(ax, -2.1 - 1.6j, 4.4 + 2.9j, title)
        spin = polar(1, turn)
        pen.line(spin * 1.7 * np.cos(around) ** 2 * np.exp(1j * around), BLUE, 1.2)
        pen.arrow(-0.9j * spin, 0.9j * spin, BLUE, 4)
        tip = polar(2.6, 18 + turn)
        pen.arrow(0j, tip)
        pen.text(tip + 0.42j, ray)
        pen.arrow(tip, tip + polar(1, turn - 72), RED, 2.4)
        pen.text(tip + polar(1.1, turn - 72) + 0.3 - 0.3j, field, RED)
    show(
        fig,
        "Left: a tilted dipole, a direction of observation and the field there. Right: the whole "
        "scene rotated back until the dipole is upright, where the known pattern gives the field.",
    )


def coupled_pair() -> None:
    """Show two driven dipoles, each inducing a voltage in the other."""
    fig, ax = figure("sketch", height=2.9)
    pen = Pen(ax, -3.5 - 1.8j, 7.5 + 1.8j)
    for index, at in enumerate((0j, 4 + 0j)):
        outward = 2 * index - 1
        for end in (1j, -1j):
            pen.line([at + 0.3 * end, at + 1.6 * end], BLUE, 4)
        pen.line(at + 0.3 * np.exp(1j * np.linspace(0, 2 * np.pi, 40)), INK)
        pen.text(at, "~", size=16)
        pen.text(at + 0.75 * outward, f"$V_{index}$")
        pen.arrow(at + 0.3 * outward + 0.6j, at + 0.3 * outward + 1.4j, RED)
        pen.text(at + 0.75 * outward + 1j, f"$I_{index}$", RED)
    pen.arrow(0.5 + 0.45j, 3.5 + 0.45j, GREEN)
    pen.arrow(3.5 - 0.45j, 0.5 - 0.45j, GREEN)
    pen.text(2 + 0.85j, "induces $Z_{10} I_0$", GREEN)
    pen.text(2 - 0.85j, "induces $Z_{01} I_1$", GREEN)
    show(
        fig,
        "Two dipoles side by side, each with a generator. The current in each induces a voltage "
        "in the other, equal to that current times the mutual impedance.",
    )
