"""Explorers: end a cell with one, such as ``explore.Broadside(n=10)``, and move its sliders.

Each has ``.array`` and ``.code`` for what is on screen, and ``.values`` and ``.set(...)`` for its
controls.
"""

from .bending import Bending
from .broadside_endfire import Broadside, Endfire
from .coupling import Coupling
from .designer import Designer
from .dipole_fields import DipoleFields
from .direction_finder import DirectionFinder
from .embedded import Embedded
from .far_field import FarField
from .field_lines import FieldLines
from .interferers import Interferers
from .lms import LMS
from .monopulse import Monopulse
from .multiplication import Multiplication, Multiplication3D
from .over_ground import OverGround
from .parasitic import Parasitic
from .phase_shifters import PhaseShifters
from .phasor_chain import PhasorChain
from .planar import Planar, Planar3D
from .random_errors import RandomErrors
from .receiver import Receiver
from .shaped_beam import ShapedBeam
from .steering import Steering
from .subarrays import Subarrays
from .sweep import BroadsideToEndfire, Line3D
from .tapers import HandWeights, Tapers
from .terminal import Terminal
from .two_sources import TwoSources
from .visible_region import VisibleRegion
from .zeros import Zeros

__all__ = [
    "Bending",
    "Broadside",
    "BroadsideToEndfire",
    "Coupling",
    "Designer",
    "DipoleFields",
    "DirectionFinder",
    "Embedded",
    "Endfire",
    "FarField",
    "FieldLines",
    "HandWeights",
    "Interferers",
    "LMS",
    "Line3D",
    "Monopulse",
    "Multiplication",
    "Multiplication3D",
    "OverGround",
    "Parasitic",
    "PhaseShifters",
    "PhasorChain",
    "Planar",
    "Planar3D",
    "RandomErrors",
    "Receiver",
    "ShapedBeam",
    "Steering",
    "Subarrays",
    "Tapers",
    "Terminal",
    "TwoSources",
    "VisibleRegion",
    "Zeros",
]
