"""What all explorers share. None of it is public."""

from .controls import Choice, Clock, Slider
from .explorer import Explorer, Values
from .readouts import Readout

__all__ = ["Choice", "Clock", "Explorer", "Readout", "Slider", "Values"]
