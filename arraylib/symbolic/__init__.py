"""The course's sympy symbols, vector calculus, and derivation steps that raise when false."""

# ruff: noqa: F822 (`__getattr__` defines the names in `__all__`)

from importlib import import_module
from typing import Any

__all__ = [
    "CARTESIAN", "SPHERICAL", "curl", "div", "grad", "laplacian", "r_hat", "to_spherical",
    "FalseStep", "agree", "derive", "show", "step",
    "I0", "D", "L", "N", "R", "alpha", "beta", "d", "ell", "epsilon", "j", "lam", "m", "mu", "n",
    "omega", "phi", "psi", "r", "theta", "u", "v", "x", "y", "z", "zeta",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Load the public names on first use, so that a number check can read formulas sympy-free."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    for module in ("symbols", "calculus", "steps", "chain.derivation"):
        contents = vars(import_module(f"{__name__}.{module}"))
        globals().update({public: contents[public] for public in __all__ if public in contents})
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
