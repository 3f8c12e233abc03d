"""The base of every explorer."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType, SimpleNamespace
from typing import Any, ClassVar, TypeVar

import ipywidgets as widgets
from matplotlib.artist import Artist
from matplotlib.figure import Figure

import arraylib as al
from arraylib.plot.figures import add_legend, add_panels, picture_bundle

from .controls import Choice, Slider, without_echo
from .layered_figure import LayeredFigure
from .picture import Picture
from .readouts import Readout
from .solids import Solids, solid_shape

#: The positions of the controls, by name.
Values = SimpleNamespace

#: Of the picture, in inches at 100 pixels to the inch. picture.css has the same width.
WIDTH = 9.0

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

_Artist = TypeVar("_Artist", bound=Artist)


class Explorer:
    """Controls, a picture that follows them, and read-outs. It shows itself at the end of a cell.

    Keyword arguments set where the controls start, and where Reset returns them.
    """

    _alt: ClassVar[str]
    _controls: ClassVar[dict[str, Slider | Choice]]
    _presets: ClassVar[dict[str, dict[str, Any]]]
    _panels: ClassVar[tuple[str, ...]] = ()
    #: The titles of 3-D patterns, which stand to the right of the panels.
    _solid_titles: ClassVar[tuple[str, ...]] = ()
    _widths: ClassVar[tuple[float, ...] | None] = None
    _height: ClassVar[float] = 3.7
    _code_open: ClassVar[bool] = False
    #: Whether patterns are drawn as linear field, and not in decibels.
    _linear = False
    #: A user's own objects, by the names that the code calls them.
    _given: Mapping[str, Any] = MappingProxyType({})

    def _recipe(self, v: Values) -> str:
        """Code that assigns ``array``. It is both shown and run, so the two cannot differ."""
        raise NotImplementedError

    def _build(self, *axes: Any) -> None:
        """Draw what never changes, and pass what does to ``_moves``."""

    def _update(self, v: Values, array: al.Array) -> list[Readout]:
        """Move the moving artists, and return the read-outs."""
        raise NotImplementedError

    def _solids(self, v: Values, array: al.Array) -> list[al.Array]:
        """The array to draw under each of the solid titles."""
        return [array] * len(self._solid_titles)

    def __init__(self, **values: Any) -> None:
        defaults = {name: control.default for name, control in self._controls.items()}
        self._start = defaults | self._checked(values)
        self._inputs = {name: without_echo(each.widget()) for name, each in self._controls.items()}
        for name, widget in self._inputs.items():
            widget.value = self._start[name]
        self._defined = self._run()  # by the last code that made a valid array
        self._new_figure()
        self._picture = Picture(
            self._figure,
            len(self._moving),
            alt=self._alt,
            code_open=self._code_open,
            solids=self._scenes.setup(),
        )
        self._picture.set_figure(self._figure, self._moving)
        buttons = widgets.HBox(self._buttons(), layout={"flex_flow": "row wrap"})
        self._box = widgets.VBox([self._control_grid(), buttons, self._picture])
        self._box.add_class("al-explorer")
        self._setting = False
        self._show_defined()
        for widget in self._inputs.values():
            widget.observe(lambda _: self._redraw(), "value")

    @property
    def values(self) -> dict[str, Any]:
        """Where the controls stand now, by the names that the constructor and ``set`` take."""
        return {
            name: control.checked(name, _within(control, self._inputs[name].value))
            for name, control in self._controls.items()
        }

    @property
    def code(self) -> str:
        """The arraylib code that makes the array on screen."""
        recipe = self._recipe(Values(**self.values))
        numpy = "import numpy as np\n" if "np." in recipe else ""
        return f"{numpy}import arraylib as al\n{recipe}"

    @property
    def array(self) -> al.Array:
        """The array on screen."""
        array: al.Array = self._run()["array"]
        return array

    def set(self, **values: Any) -> None:
        """Move several controls at once, with one redraw."""
        checked = self._checked(values)
        self._setting = True
        try:
            for name, value in checked.items():
                self._inputs[name].value = value
        finally:
            self._setting = False
        self._redraw()

    def _run(self) -> dict[str, Any]:
        """The names that the code defines. It holds only checked numbers and fixed options."""
        names = dict(self._given)
        exec(self.code, names)
        return names

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        if unknown := values.keys() - self._controls.keys():
            raise ValueError(
                f"{type(self).__name__} has no control called {min(unknown)!r}. "
                f"It has {', '.join(self._controls)}."
            )
        return {name: self._controls[name].checked(name, value) for name, value in values.items()}

    def _moves(self, artist: _Artist) -> _Artist:
        """Mark an artist as one that ``_update`` changes. They are drawn in this order."""
        self._moving.append(artist)
        return artist

    def _line(self, ax: Any, style: str = "-", **look: Any) -> Any:
        """A moving line, empty as yet."""
        return self._moves(ax.plot([], [], style, **look)[0])

    def _words(self, ax: Any, words: str = "", **look: Any) -> Any:
        """Moving plain text, centred on its position unless ``ha`` says otherwise."""
        return self._moves(ax.text(0, 0, words, **{"ha": "center", "va": "center", **look}))

    def _add_axes(self, fig: Figure) -> list[Any]:
        """The panels, in a row."""
        return add_panels(fig, self._panels, self._widths and self._widths[: len(self._panels)])

    def _new_figure(self) -> None:
        self._figure = LayeredFigure(figsize=(WIDTH, self._height), dpi=72)
        self._lay_out(self._figure)
        self._scenes = Solids(self._figure, self._solid_titles, self._solids_share(), self._linear)

    def _lay_out(self, fig: Figure) -> None:
        self._moving: list[Artist] = []
        if self._panels:
            fig.set_layout_engine("constrained", rect=(0, 0, 1 - self._solids_share(), 1))
            self._build(*self._add_axes(fig))
            add_legend(fig)

    def _redraw(self) -> None:
        """Follow the controls. If arraylib refuses them, keep the last array and say why."""
        if self._setting:
            return
        try:
            self._defined = self._run()
        except ValueError as refusal:
            with self._picture.hold_sync():
                self._show_defined()
                self._picture.show(warning=str(refusal))
            return
        self._show_defined()

    def _show_defined(self) -> None:
        """Send the picture and read-outs of the last valid array."""
        v, array = Values(**self.values), self._defined["array"]
        readouts = self._update(v, array)
        self._picture.show(
            solids=[solid_shape(each, self._linear) for each in self._solids(v, array)],
            readouts=[list(readout) for readout in readouts if readout.label],
            warning=" ".join(readout.value for readout in readouts if not readout.label),
            code=self.code,
        )

    def _array_controls(self) -> dict[str, Slider | Choice]:
        """The controls that stand in the grid, and that a preset moves."""
        return self._controls

    def _control_grid(self) -> widgets.Widget:
        cells = [
            cell
            for name, control in self._array_controls().items()
            for cell in control.with_companions(self._inputs[name])
        ]
        columns = 2 if len(cells) <= 6 else 3
        layout = {"grid_template_columns": f"repeat({columns}, minmax(0, 1fr))"}
        return widgets.GridBox(cells, layout=layout)

    def _buttons(self) -> list[widgets.Widget]:
        self._presses: dict[str, widgets.Button] = {}
        presets = [self._button(label, partial(self._preset, label)) for label in self._presets]
        return [*presets, self._button("Reset", self._reset, icon="undo")]

    def _button(self, label: str, action: Callable[[], None], **look: Any) -> widgets.Button:
        self._presses[label] = widgets.Button(description=label, **look)
        self._presses[label].on_click(lambda _: action())
        return self._presses[label]

    def _preset(self, label: str) -> None:
        defaults = {name: each.default for name, each in self._array_controls().items()}
        self.set(**defaults | self._presets[label])

    def _reset(self) -> None:
        self.set(**self._start)

    def _solids_share(self) -> float:
        """The part of the picture's width, on the right, that the 3-D patterns take."""
        widths = self._widths or (1,) * (len(self._panels) + len(self._solid_titles))
        return sum(widths[len(self._panels) :]) / sum(widths)

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, with a still picture for wherever no kernel runs."""
        readings = "; ".join(" ".join(pair) for pair in self._picture.frame["readouts"])
        with self._scenes.stills(self._solids(Values(**self.values), self._defined["array"])):
            data, metadata = picture_bundle(self._figure, f"{self._alt} {readings}.")
        # ipywidgets 7 gives a box no bundle, so the picture's is pointed at the box. Its metadata
        # tells Colab to load the widget manager without which it shows no anywidget.
        bundle = self._picture._repr_mimebundle_(**kwargs)
        assert bundle is not None  # Only a widget with no view has none.
        live, for_host = bundle
        view = live[_WIDGET_VIEW] | {"model_id": self._box.model_id}
        return {_WIDGET_VIEW: view} | data, for_host | metadata


def _within(control: Slider | Choice, value: Any) -> Any:
    """The value, cut to the slider's range: a log slider's end can lie a rounding error outside."""
    return value if isinstance(control, Choice) else min(max(value, control.low), control.high)
