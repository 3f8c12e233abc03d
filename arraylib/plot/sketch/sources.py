"""Sketches of one source and its observer."""

import numpy as np

from ..figures import figure, show
from ..style import BLUE, GREEN, GREY, INK, RED
from .pen import Pen, polar


def coordinates() -> None:
    """Show the spherical coordinates and their unit vectors."""
    fig, ax = figure("sketch")
    pen = Pen(ax, -3.5 - 1.5j, 5.5 + 3.4j)
    for end, name in ((-1.5 - 1.15j, "$x$"), (3.6 + 0j, "$y$"), (3j, "$z$")):
        pen.axis(0j, end, name)
    point, foot = 1.9 + 1.9j, 1.9 - 0.85j
    pen.line([0j, foot, point], dash="--")
    pen.line([0j, point], INK, 2)
    pen.dots([point], INK, 7)
    pen.text(1.15 + 0.8j, "$r$")
    pen.angle(0j, 0.8, 45, 90, r"$\theta$")
    pen.angle(0j, 0.45, -142, -24, r"$\phi$")
    for degrees, name, colour in (
        (45, r"$\hat{\mathbf{r}}$", BLUE),
        (-48, r"$\hat{\mathbf{\theta}}$", RED),
        (8, r"$\hat{\mathbf{\phi}}$", GREEN),
    ):
        pen.arrow(point, point + polar(1, degrees), colour, 2.4)
        pen.text(point + polar(1.28, degrees), name, colour, size=16)
    show(
        fig,
        "Spherical coordinates: θ is measured down from the z axis and φ round from the x axis. "
        "The unit vectors point outward, towards larger θ, and towards larger φ.",
    )


def source_and_observer() -> None:
    """Show the three vectors of the radiation integral."""
    fig, ax = figure("sketch", height=3.2)
    pen = Pen(ax, -2.2 - 1.6j, 9.2 + 2.4j)
    source, observer = 0.1 + 1.1j, 7.6 + 1.7j
    pen.blob(0.1j, 1.5)
    pen.arrow(0j, source, RED)
    pen.arrow(0j, observer)
    pen.arrow(source, observer, BLUE)
    pen.dots([0j, observer], INK, 6)
    pen.dots([source], RED, 8)
    pen.text(-0.3 + 0.5j, r"$\mathbf{r}'$", RED)
    pen.text(4 + 0.55j, r"$\mathbf{r}$")
    pen.text(3.8 + 1.8j, r"$R = |\mathbf{r} - \mathbf{r}'|$", BLUE)
    pen.text(-0.35j, "origin", GREY, size=12)
    pen.text(1.6 - 1j, r"current density $\mathbf{J}(\mathbf{r}')$", BLUE, "left")
    pen.text(observer + 0.2, "observer", align="left")
    show(
        fig,
        "A region of current round the origin. The vector r′ points to a piece of the current, "
        "r points to the observer, and R is the distance from that piece to the observer.",
    )


def hertzian_dipole() -> None:
    """Show a current element at the origin and the directions of its fields."""
    fig, ax = figure("sketch", height=3.2)
    pen = Pen(ax, -3.5 - 1j, 6.5 + 3.1j)
    point = polar(3.2, 35)
    pen.axis(-0.9j, 2.7j, "$z$")
    pen.arrow(-0.45j, 0.45j, BLUE, 4.5)
    pen.text(-0.3 + 0j, r"current $I_0$, length $\ell$", BLUE, "right")
    pen.line([0j, point], dash="--")
    pen.text(1.6 + 0.8j, "$r$")
    pen.angle(0j, 0.9, 35, 90, r"$\theta$")
    for degrees, name in ((35, "$E_r$"), (-55, r"$E_\theta$")):
        pen.arrow(point, point + polar(1.1, degrees), RED, 2.4)
        pen.text(point + polar(1.4, degrees), name, RED)
    pen.text(point, "⊗", GREEN, size=24)
    pen.text(point - 0.5 + 0.55j, r"$H_\phi$", GREEN)
    show(
        fig,
        "A short current element along z. At distance r and angle θ its electric field has a "
        "radial and a θ component, and its magnetic field points into the page, along φ.",
    )


def parallel_rays() -> None:
    """Show rays to a near observer, and to one so far that they are parallel."""
    fig, (left, right) = figure("sketch", "sketch", height=3.4)
    source, slope = 1.7j, 32
    near = Pen(left, -1.6 - 0.7j, 4.9 + 3.6j, "Near: the rays converge")
    far = Pen(right, -1.6 - 0.7j, 4.9 + 3.6j, "Far: the rays are parallel")
    for pen in (near, far):
        pen.arrow(0j, source, RED)
        pen.dots([0j], INK, 6)
        pen.dots([source], RED, 8)
        pen.text(-0.15 + 0.85j, r"$s = |\mathbf{r}'|$", RED, "right")
        pen.text(-0.15 - 0.25j, "origin", GREY, "right", 12)
        pen.angle(0j, 0.3, slope, 90, r"$\gamma$")
    observer = polar(4.4, slope)
    near.line([0j, observer], INK, 1.8)
    near.line([source, observer], BLUE, 1.8)
    near.dots([observer], INK, 7)
    near.text(observer + 0.45j, "observer")
    near.text(2.1 + 0.95j, "$r$")
    near.text(1.6 + 2.3j, "$R$", BLUE)
    lead = polar(abs(source) * np.sin(np.radians(slope)), slope)
    far.arrow(0j, polar(4.4, slope))
    far.arrow(source, source + polar(4.4, slope) - lead, BLUE)
    far.line([source, lead], dash="--")
    far.line([0j, lead], GREEN, 6)
    far.text(0.45 - 0.25j, r"path difference $s\,\cos\,\gamma$", GREEN, "left")
    far.text(2.5 + 1.2j, "$r$")
    far.text(1.2 + 2.9j, "$R$", BLUE)
    show(
        fig,
        "Left: rays from the origin and from a source point meet at a near observer. Right: for a "
        "far observer they are parallel, and the source's ray is shorter by s cos γ, where s is "
        "the source's distance from the origin and γ its angle from the direction of observation.",
    )
