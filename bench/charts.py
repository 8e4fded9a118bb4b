"""Drawing the figures of the manual."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def chart(path: Path, count: int, height: float) -> Iterator[Any]:
    """Gives a row of panels with the same axes, and then saves them as SVG."""
    import matplotlib
    matplotlib.use("svg")
    from matplotlib import pyplot

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rpn", "font.size": 9,
                                "axes.titlesize": 9, "figure.labelsize": 9})
    figure, [panels] = pyplot.subplots(1, count, figsize=(11, height), sharey=True, sharex=True,
                                       squeeze=False)
    yield panels
    for panel in panels:
        panel.minorticks_off()
        panel.spines[["top", "right"]].set_visible(False)
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None, "Creator": None})
