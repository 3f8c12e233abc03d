"""Slider to new picture in Chromium: each explorer beside `interactive_output` with pyplot.

The peer draws the same figure with the same code, and prints the same read-outs. The clock runs
in the page, from the key press on the slider to the first animation frame with the new picture.
A 3-D explorer has no peer, since a picture from pyplot cannot be rotated.
Name explorers on the command line to measure only those.
"""

import statistics
import sys
from collections.abc import Sequence
from pathlib import Path

from arraylib import explore

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import lab_browser

WARM_UP, MOVES = 3, 15

PEER = """
import ipywidgets, matplotlib.pyplot as plt
from arraylib import explore
from arraylib.explore.base import Values
from arraylib.explore.base.explorer import WIDTH

twin = explore.{name}()
for widget in twin._inputs.values():
    widget.unobserve_all("value")

def draw(**_):
    twin._lay_out(plt.figure(figsize=(WIDTH, twin._height), dpi=100, layout="constrained"))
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


def median_ms(page, box: str, picture: str) -> float:
    page.locator(f"{box} {picture}").scroll_into_view_if_needed()
    times = page.locator(box).evaluate(TIME_MOVES, [picture, WARM_UP + MOVES])
    return statistics.median(times[WARM_UP:])


def main(names: Sequence[str] = ()) -> None:
    print("| Explorer | Ours (ms) | interactive_output (ms) | Ratio |\n|:--|--:|--:|--:|")
    with lab_browser.students_lab() as (lab, page):
        for name in names or explore.__all__:
            flat = not getattr(explore, name)._solid_titles
            first = PEER.format(name=name) if flat else "from arraylib import explore"
            lab_browser.write_cells(lab.folder / f"{name}.ipynb", first, f"explore.{name}()")
            with lab_browser.notebook_tab(page, f"{name}.ipynb"):
                lab_browser.run_all(page)
                ours = median_ms(page, ".al-explorer", lab_browser.DRAWN)
                peer = median_ms(page, ".peer", "img") if flat else None
            beside = f"{peer:.0f} | {peer / ours:.1f}×" if peer else "– | –"
            print(f"| {name} | {ours:.0f} | {beside} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
