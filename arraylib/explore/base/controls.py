"""Descriptions of an explorer's controls, and the widgets that they become."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import ipywidgets as widgets
import traitlets

_LOOK = {"style": {"description_width": "118px"}, "layout": {"width": "auto"}}


def without_echo(widget: widgets.Widget) -> widgets.Widget:
    """The widget, set not to send each new value back, since the picture would wait behind it."""
    widget._value_metadata = {"echo_update": False}
    return widget


@dataclass(frozen=True)
class Slider:
    """A number between two limits. It is whole if ``step`` is an int."""

    label: str
    low: float
    high: float
    step: float
    default: float
    log: bool = False

    @property
    def ends(self) -> tuple[Any, ...]:
        return self.low, self.high

    def checked(self, name: str, value: Any) -> float:
        """The value, tidied for printing. One that the slider cannot take raises a ValueError."""
        whole = isinstance(self.step, int)
        inside = isinstance(value, Real) and self.low <= float(value) <= self.high
        if not inside or (whole and value != int(value)):
            kind = "a whole number" if whole else "a number"
            raise ValueError(
                f"{name} ({self.label}) must be {kind} from {self.low:g} to {self.high:g}, "
                f"not {value!r}. Beyond that range, build the array with arraylib itself."
            )
        # Rounded, so that the printed code says 0.3 where the slider sent 0.30000000000000004.
        digits = 3 if self.log else 10
        return int(value) if whole else float(f"{float(value):.{digits}g}")

    def widget(self) -> widgets.Widget:
        common = {"description": self.label, "step": self.step, "value": self.default, **_LOOK}
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            return widgets.FloatLogSlider(min=low, max=high, readout_format=".3r", **common)
        if isinstance(self.step, int):
            return widgets.IntSlider(min=self.low, max=self.high, **common)
        return widgets.FloatSlider(min=self.low, max=self.high, **common)

    def with_companions(self, widget: widgets.Widget) -> list[widgets.Widget]:
        return [widget]


class _Play(widgets.Play):
    """A play button that repeats, whichever version of ipywidgets is at each end.

    Version 7 says ``_playing`` and ``_repeat`` where 8 says ``playing`` and ``repeat``, and Colab
    joins a version 7 kernel to a version 8 page.
    """

    playing = traitlets.Bool(False).tag(sync=True)
    repeat = traitlets.Bool(True).tag(sync=True)
    _playing = traitlets.Bool(False).tag(sync=True)
    _repeat = traitlets.Bool(True).tag(sync=True)


class Clock(Slider):
    """A slider with a play button, which sweeps it again and again."""

    def with_companions(self, widget: widgets.Widget) -> list[widgets.Widget]:
        play = _Play(min=self.low, max=self.high, step=self.step, interval=80, show_repeat=False)

        # The button only ticks. Linked to the slider, it would double each move's messages.
        def tick(change: Any) -> None:
            if play.playing or play._playing:
                later = widget.value + self.step
                widget.value = later if later <= self.high else self.low
            elif change.new == self.low:  # The stop button.
                widget.value = self.low

        without_echo(play).observe(tick, "value")
        return [widget, play]


@dataclass(frozen=True)
class Choice:
    """One of a few named options. The first is the default.

    ``shown_as`` gives the menu other words for an option than code uses.
    """

    label: str
    options: tuple[str, ...]
    shown_as: dict[str, str] = field(default_factory=dict)

    @property
    def default(self) -> str:
        return self.options[0]

    @property
    def ends(self) -> tuple[Any, ...]:
        return self.options

    def checked(self, name: str, value: Any) -> str:
        if value not in self.options:
            raise ValueError(f"{name} must be one of {list(self.options)}, not {value!r}.")
        return str(value)

    def widget(self) -> widgets.Widget:
        options = [(self.shown_as.get(option, option), option) for option in self.options]
        return widgets.Dropdown(description=self.label, options=options, **_LOOK)

    def with_companions(self, widget: widgets.Widget) -> list[widgets.Widget]:
        return [widget]
