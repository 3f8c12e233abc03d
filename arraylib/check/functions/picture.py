"""A function's curve against the right one."""

import numpy as np

from arraylib import plot
from arraylib.plot.style import GREY, RED


def show_curves(label: str, along: np.ndarray, yours: np.ndarray, expected: np.ndarray) -> None:
    fig, ax = plot.figure(height=2.8)
    order, is_complex = np.argsort(along), np.iscomplexobj(expected)
    part = np.abs if is_complex else np.real
    dots = "o" if len(along) < 20 else ""
    ax.plot(along[order], part(expected)[order], f"{dots}-", color=GREY, lw=3, label="expected")
    ax.plot(along[order], part(yours)[order], f"{dots}--", color=RED, ms=4, label="yours")
    ax.set(xlabel=label, ylabel="Magnitude of the result" if is_complex else "Result")
    plot.show(fig, f"What your function returns, and what is expected, against {label}.")
