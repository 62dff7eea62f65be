"""A slider as a still graph: one panel for each of up to three of its positions."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from pensionkit._book.palette import COLOURS, DASHES


def draw_still(plot: Any, path: Path) -> str:
    """Draw the Plotly figure that `sliders.slider` made. Returns a caption."""
    layout = plot["layout"]
    sliders = layout["sliders"]
    last = len(sliders[0]["steps"]) - 1
    start = sliders[0]["active"]
    positions = sorted({0, start if 0 < start < last else last // 2, last})

    figure = Figure(figsize=(8.2, 3.7), layout="constrained")
    panels = figure.subplots(
        1, len(positions), sharex=True, sharey=True, squeeze=False
    )[0]
    lines = {}
    for ax, position in zip(panels, positions, strict=True):
        shown = sliders[0]["steps"][position]["args"][0]["visible"]
        traces = (trace for trace, on in zip(plot["data"], shown, strict=True) if on)
        for k, trace in enumerate(traces):
            (lines[trace["name"]],) = ax.plot(
                trace["x"], trace["y"], color=COLOURS[k], linestyle=(0, DASHES[k])
            )
        ax.set_title(_setting(sliders[0], position), fontsize="medium", wrap=True)
        ax.grid(color="#e6e6e6")
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel(layout["yaxis"]["title"]["text"], wrap=True)
    figure.supxlabel(layout["xaxis"]["title"]["text"], fontsize="medium")
    figure.legend(
        lines.values(), lines, loc="outside upper center", ncols=4, frameon=False
    )
    figure.savefig(path, dpi=200)

    caption = f"On the site this graph has a slider, with {last + 1} positions."
    for other in sliders[1:]:
        caption += f" A second slider is set to “{_setting(other, other['active'])}”."
    return caption


def _setting(slider: Any, position: int) -> str:
    return f"{slider['currentvalue']['prefix']}{slider['steps'][position]['label']}"
