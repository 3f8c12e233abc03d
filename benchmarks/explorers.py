"""Slider to new picture in Chromium: each 2-D explorer beside `interactive_output` with pyplot.

The peer draws the same figure with the same code, and prints the same read-outs. The clock runs
in the page, from the key press on the slider to the first animation frame with the new picture.
Name explorers on the command line to measure only those.
"""

import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat

from arraylib import explore

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import lab_browser

WARM_UP, MOVES = 3, 15

PEER = """
import ipywidgets, matplotlib.pyplot as plt
from arraylib import explore
from arraylib.explore.base import Values
from arraylib.plot.style import HEIGHT, WIDTH

twin = explore.{name}()
for widget in twin._inputs.values():
    widget.unobserve_all("value")

def draw(**_):
    twin._lay_out(plt.figure(figsize=(WIDTH, HEIGHT), dpi=100, layout="constrained"))
    twin._defined = twin._run()
    readouts = twin._update(Values(**twin.values), twin._defined["array"])
    plt.show()
    print(*(" ".join(readout) for readout in readouts), sep="; ")

output = ipywidgets.interactive_output(draw, twin._inputs)
ipywidgets.VBox([twin._control_grid(), output]).add_class("peer")
"""

# One step left, then one right, after pauses that fall anywhere within an animation frame.
TIME_MOVES = """async (box, [selector, count]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const picture = () => box.querySelector(selector);
    // Ours counts its frames; the peer's is a new image, which must have loaded.
    const shown = () => picture()?.dataset.frame ?? (picture()?.complete ? picture().src : null);
    const handle = box.querySelector(".noUi-handle");
    const times = [];
    for (let i = 0; i < count; i++) {
        await new Promise((resolve) => setTimeout(resolve, 120 + 17 * Math.random()));
        const old = shown(), key = i % 2 ? "ArrowRight" : "ArrowLeft";
        const start = performance.now();
        handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
        do await frame(); while (!shown() || shown() === old);
        times.push(performance.now() - start);
    }
    return times;
}"""


def main(names: Sequence[str] = ()) -> None:
    flat = [name for name in explore.__all__ if not getattr(explore, name)._solid_titles]
    print("| Explorer | Ours (ms) | interactive_output (ms) | Ratio |\n|:--|--:|--:|--:|")
    with (
        tempfile.TemporaryDirectory() as folder,
        lab_browser.running_lab(Path(folder)) as lab,
        lab_browser.chromium() as browser,
    ):
        for name in names or flat:
            sources = (PEER.format(name=name), f"explore.{name}()")
            notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, lab.folder / f"{name}.ipynb")
            page = lab_browser.open_notebook(browser, lab, f"{name}.ipynb")
            lab_browser.run_all(page)
            medians = []
            for box, picture in ((".al-explorer", lab_browser.DRAWN), (".peer", "img")):
                page.locator(f"{box} {picture}").scroll_into_view_if_needed()
                times = page.locator(box).evaluate(TIME_MOVES, [picture, WARM_UP + MOVES])
                medians.append(statistics.median(times[WARM_UP:]))
            ours, peer = medians
            print(f"| {name} | {ours:.0f} | {peer:.0f} | {peer / ours:.1f}× |", flush=True)
            lab_browser.close_notebook(page, lab)


if __name__ == "__main__":
    main(sys.argv[1:])
