"""Small pictures for notebooks: the weights as bars, and a projector as shades."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

MOST_NAMED = 24


def weights_figure(weights: Mapping[str, float], uniform: float) -> Figure:
    figure = Figure(figsize=(6.4, 2.6), layout="constrained")
    axes = figure.subplots()
    places = range(len(weights))
    axes.bar(places, list(weights.values()), color="#5b9bd5")
    axes.axhline(uniform, color="#0b2447", linestyle="--", linewidth=1)
    if len(weights) <= MOST_NAMED and all(len(name) <= 20 and name.isascii() for name in weights):
        axes.set_xticks(places, list(weights), rotation=90 if len(weights) > 8 else 0, parse_math=False)
    else:
        axes.set(xticks=[], xlabel=f"the {len(weights)} elements with weight")
    axes.set_ylabel("weight")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def projector_figure(sizes: Sequence[Sequence[float]]) -> Figure:
    figure = Figure(figsize=(3.2, 2.5), layout="constrained")
    axes = figure.subplots()
    top = max(1.0, *map(max, sizes))
    cells = axes.imshow(sizes, cmap="Blues", vmin=0, vmax=top, interpolation="nearest")
    axes.set(xticks=[], yticks=[])
    figure.colorbar(cells)
    return figure
