"""The classical tapers."""

from .base import Choice, Values, parts
from .base.weighted_line import WeightedLine


class Tapers(WeightedLine):
    """A named taper on a line at λ/2. The sidelobe slider acts on Chebyshev and Taylor alone."""

    _alt = "A taper's weights as stems, beside its pattern and that of equal weights."
    _controls = {
        "sidelobe_db": parts.SIDELOBES,
        "n": parts.count(16, low=4, high=40),
        "taper": Choice("Taper", ("Chebyshev", "Taylor", "triangular", "binomial", "uniform")),
    }
    _presets = {
        "Chebyshev": {},
        "Taylor": {"taper": "Taylor"},
        "Triangular": {"taper": "triangular"},
        "Binomial": {"taper": "binomial"},
        "Chebyshev's horns": {"n": 40, "sidelobe_db": -20},
    }

    def _recipe(self, v: Values) -> str:
        weights = parts.TAPERS[v.taper].format(n=v.n, level=v.sidelobe_db)
        return f"array = al.linear_array({v.n}, weights={weights})"
