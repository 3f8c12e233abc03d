"""What to record of a lesson's explorers, and how their page finds each recording."""

from typing import Any

from nbformat import NotebookNode

from arraycourse.export.explorers.calls import explorer_call
from arraycourse.export.explorers.clips import Clip
from arraycourse.export.explorers.positions import place, positions, steps
from arraylib.explore.base import Explorer
from arraylib.explore.base.controls import Choice, Clock, Slider
from arraylib.explore.base.remote import controls_of, presets_of

#: The text within this many cells of an explorer may send the reader to a value.
_NEARBY = 6


class Plan:
    """From the start and from each preset, each control over its range, on each scale."""

    def __init__(self, kind: type[Explorer], start: dict[str, Any], prose: str) -> None:
        self._name = kind.__name__
        self.clips: set[Clip] = set()
        controls = controls_of(kind)
        scale = controls.pop("scale", None)
        self._scales = list(scale.ends) if scale else [None]
        defaults = {name: control.default for name, control in controls.items()}
        origins: dict[str, dict[str, Any]] = {}
        for label, preset in (presets_of(kind) | {"Reset": start}).items():
            values = defaults | preset
            origins[label] = {name: controls[name].checked(name, values[name]) for name in controls}
        self._positions: dict[str, list[Any]] = {}
        for index, (name, control) in enumerate(controls.items()):
            if isinstance(control, Choice):
                self._positions[name] = list(control.options)
            else:
                most = _most_positions(index, len(controls))
                needed = (values[name] for values in origins.values())
                self._positions[name] = positions(control, most, needed, prose)
        #: What explorers.js reads. The last preset is where the lesson starts.
        self.description = {
            "name": self._name,
            "controls": [self._describe(name, control) for name, control in controls.items()],
            "scales": self._scales,
            "startScale": self._scales.index(start.get("scale")),
            "setups": [self._add(Clip(self._name, scale)) for scale in self._scales],
            "presets": [self._preset(label, values) for label, values in origins.items()],
        }

    def _describe(self, name: str, control: Slider | Choice) -> dict[str, Any]:
        """A control as explorers.js builds it: its label, and the text of each position."""
        values = self._positions[name]
        if isinstance(control, Choice):
            texts = [control.shown_as.get(option, option) for option in values]
            return {"name": name, "label": control.label, "texts": texts}
        return {
            "name": name,
            "label": control.label,
            "texts": [f"{value:g}".replace("-", "−") for value in values],
            "places": [round(place(control, value), 6) for value in values],
            "coarse": len(values) < len(steps(control)),
            "plays": isinstance(control, Clock),
        }

    def _preset(self, label: str, values: dict[str, Any]) -> dict[str, Any]:
        """Each control's position, and its clip on each scale."""
        clips = []
        for name, swept in self._positions.items():
            # Without the control itself, so that presets that differ only in it share a clip.
            fixed = tuple(item for item in values.items() if item[0] != name)
            sweeps = (Clip(self._name, scale, fixed, name, tuple(swept)) for scale in self._scales)
            clips.append([self._add(sweep) for sweep in sweeps])
        at = [swept.index(values[name]) for name, swept in self._positions.items()]
        return {"label": label, "at": at, "clips": clips}

    def _add(self, clip: Clip) -> str:
        self.clips.add(clip)
        return clip.key


def _most_positions(index: int, controls: int) -> int:
    """How many to record of a slider. To limit the site's size, more controls get fewer each."""
    if controls > 4:
        return 41
    return 100 if index == 0 and controls <= 3 else 64  # An explorer is about its first control.


def plans_of(notebook: NotebookNode) -> dict[str, Plan]:
    """A plan for each cell that ends in the still of an explorer, by the cell's source."""
    plans = {}
    for index, cell in enumerate(notebook.cells):
        if ends_in_picture(cell) and (call := explorer_call(cell.source)):
            nearby = notebook.cells[max(index - _NEARBY, 0) : index + _NEARBY + 1]
            prose = "\n".join(each.source for each in nearby if each.cell_type == "markdown")
            plans[cell.source] = Plan(*call, prose)
    return plans


def ends_in_picture(cell: NotebookNode) -> bool:
    return any("image/png" in last.get("data", {}) for last in cell.get("outputs", [])[-1:])
