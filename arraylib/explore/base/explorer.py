"""The base of every explorer."""

from types import SimpleNamespace
from typing import Any, ClassVar, TypeVar

import ipywidgets as widgets
from matplotlib.artist import Artist
from matplotlib.figure import Figure

import arraylib as al
from arraylib.plot import solid
from arraylib.plot.figures import add_legend, add_panels, picture_bundle
from arraylib.plot.style import HEIGHT, WIDTH

from .controls import Choice, Slider
from .picture import Picture, background_png, overlay_svg
from .readouts import Readout
from .solids import show_solids, solids_widget

#: The positions of the controls, by name.
Values = SimpleNamespace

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
    _code_open: ClassVar[bool] = False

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
        return [array]

    def __init__(self, **values: Any) -> None:
        defaults = {name: control.default for name, control in self._controls.items()}
        self._start = defaults | self._checked(values)
        self._inputs = {name: control.widget() for name, control in self._controls.items()}
        for name, widget in self._inputs.items():
            widget.value = self._start[name]
        self._defined = self._run()  # by the last code that made a valid array
        self._figure = Figure(figsize=(WIDTH, HEIGHT), dpi=72, layout="constrained")
        self._lay_out(self._figure)
        self._picture = Picture(
            background=background_png(self._figure, self._moving),
            alt=self._alt,
            code_open=self._code_open,
        )
        self._scenes = None
        if self._solid_titles:
            self._scenes = solids_widget(self._solid_titles, self._solids_share())
        self._box = widgets.VBox([self._control_grid(), self._buttons(), self._stage()])
        self._box.add_class("al-explorer")
        self._setting = False
        self._redraw()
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
        return "import numpy as np\n" * ("np." in recipe) + f"import arraylib as al\n{recipe}"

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
        names: dict[str, Any] = {}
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

    def _lay_out(self, fig: Figure) -> None:
        self._moving: list[Artist] = []
        panels = self._panels + ("sketch",) * len(self._solid_titles)
        axes = add_panels(fig, panels, self._widths)
        self._build(*axes[: len(self._panels)])
        add_legend(fig)

    def _redraw(self) -> None:
        if self._setting:
            return
        v = Values(**self.values)
        try:
            self._defined = self._run()
        except ValueError as refusal:
            self._picture.frame = self._picture.frame | {"warning": str(refusal), "code": self.code}
            return
        array = self._defined["array"]
        readouts = self._update(v, array)
        self._picture.frame = {
            "svg": overlay_svg(self._figure, self._moving),
            "readouts": [list(readout) for readout in readouts if readout.label],
            "warning": " ".join(readout.value for readout in readouts if not readout.label),
            "code": self.code,
        }
        if self._scenes is not None:
            show_solids(self._scenes, self._solids(v, array))

    def _control_grid(self) -> widgets.Widget:
        cells = [
            cell
            for name, control in self._controls.items()
            for cell in control.with_companions(self._inputs[name])
        ]
        columns = 2 if len(cells) <= 6 else 3
        layout = {"grid_template_columns": f"repeat({columns}, minmax(0, 1fr))"}
        return widgets.GridBox(cells, layout=layout)

    def _buttons(self) -> widgets.Widget:
        defaults = {name: control.default for name, control in self._controls.items()}
        targets = {label: defaults | values for label, values in self._presets.items()}
        self._presses = {}
        for label, target in (targets | {"Reset": self._start}).items():
            button = widgets.Button(description=label, icon="undo" if label == "Reset" else "")
            button.on_click(lambda _, target=target: self.set(**target))
            self._presses[label] = button
        return widgets.HBox(list(self._presses.values()), layout={"flex_flow": "row wrap"})

    def _solids_share(self) -> float:
        """The part of the picture's width, on the right, that the 3-D patterns take."""
        widths = self._widths or (1,) * (len(self._panels) + len(self._solid_titles))
        return sum(widths[len(self._panels) :]) / sum(widths)

    def _stage(self) -> widgets.Widget:
        if self._scenes is None:
            return self._picture
        # The scenes share a grid cell with the picture, and cover its empty panels.
        self._picture.layout.grid_area = "1 / 1"
        place = {"grid_area": "1 / 1", "margin": "4px 0 auto auto", "overflow": "hidden"}
        cover = widgets.VBox([self._scenes], layout=place)
        layout = {"grid_template_columns": f"{100 * WIDTH - 4:.0f}px"}
        return widgets.GridBox([self._picture, cover], layout=layout)

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, with a still picture for wherever no kernel runs."""
        arrays = self._solids(Values(**self.values), self._defined["array"])
        share = self._solids_share() / max(len(self._solid_titles), 1)
        stills = []
        for index, (title, array) in enumerate(zip(self._solid_titles, arrays, strict=False)):
            left = 1 - share * (len(self._solid_titles) - index)
            stills.append(self._figure.add_axes((left, 0.02, share, 0.88), projection="3d"))
            solid(stills[-1], array, title)
        readings = "; ".join(" ".join(pair) for pair in self._picture.frame["readouts"])
        data, metadata = picture_bundle(self._figure, f"{self._alt} {readings}.")
        for still in stills:
            still.remove()
        return self._box._repr_mimebundle_(**kwargs) | data, metadata


def _within(control: Slider | Choice, value: Any) -> Any:
    """A log slider's end can lie a rounding error outside its range."""
    return value if isinstance(control, Choice) else min(max(value, control.low), control.high)
