"""Draw a traced run on a small graph: its components, the order of its scans, and its tree.

The picture is worked out from the steps alone, so it can show a run half done, or one that a
negative cycle ended. One unit of the layout is one inch, so text keeps its size beside the nodes.
"""

from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Arc, Circle, FancyArrowPatch, FancyBboxPatch, Patch

from splab.core.graph import Graph
from splab.core.types import Array, Number
from splab.io.printable import printable
from splab.lab.report.plots import Plot
from splab.lab.trace.placing import along, bends, place

_RADIUS = 0.21
_TREE, _OTHER, _NEGATIVE, _ORDER, _BOX = "#1f5fa8", "#a5a5a5", "#c62828", "#7b3fa0", "#eef1e4"
_FILLS = {"scanned": "#cfe2f7", "labeled": "#ffe9a8", "unreached": "white"}
_MOST_WEIGHTS = 40  # with more arcs than this, only the tree's show their weights
_HEADROOM, _FOOTROOM, _LEAST_WIDTH = 0.4, 0.65, 7.0


class State(NamedTuple):
    """What the steps of a run have left, by position."""

    potential: dict[int, Number]
    status: dict[int, str]
    scans: dict[int, list[int]]
    """The numbers of the steps that scanned each node."""
    pred: dict[int, int]


def draw(graph: Graph, state: State, title: str, longest: bool) -> Plot:
    points, groups = place(graph)
    curves = bends(graph, points)
    ends = zip(points[graph.tails()], points[graph.heads], curves, strict=True)
    reach = np.concatenate([points, *(along(*each, np.array([0.5])) for each in ends)])
    figure, axes = _canvas(reach, title)
    for group in groups:
        if len(group) > 1:
            _box(axes, points[group])
    _arcs(axes, graph, longest, state, points, curves)
    for node, point in enumerate(points):
        _node(axes, point, graph.nodes[node], node, state)
    _legend(figure, state, any(len(group) > 1 for group in groups))
    return figure


def _canvas(reach: Array, title: str) -> tuple[Plot, Axes]:
    width, height = max(np.ptp(reach.real) + 1.4, _LEAST_WIDTH), np.ptp(reach.imag) + 1.3
    total = height + _HEADROOM + _FOOTROOM
    figure = Plot(figsize=(width, total))
    figure.set_label(printable(title))
    figure.suptitle(printable(title), y=1 - 0.15 / total, fontsize=11, parse_math=False)
    axes = figure.add_axes((0, _FOOTROOM / total, 1, height / total))
    x, y = ((side.min() + side.max()) / 2 for side in (reach.real, reach.imag))
    axes.set(xlim=(x - width / 2, x + width / 2), ylim=(y - height / 2, y + height / 2))
    axes.set_axis_off()
    return figure, axes


def _box(axes: Axes, points: Array) -> None:
    corner = points.real.min(), points.imag.min()
    size = np.ptp(points.real), np.ptp(points.imag)
    style = "round,pad=0.48,rounding_size=0.3"
    axes.add_patch(FancyBboxPatch(corner, *size, style, fc=_BOX, ec="#c3cba8", zorder=0))


def _arcs(
    axes: Axes, graph: Graph, longest: bool, state: State, points: Array, curves: list[float]
) -> None:
    solved = graph.reweighted(0 - graph.weights.astype(object)) if longest else graph
    tree = {solved.lightest_slot(tail, head) for head, tail in state.pred.items()}
    crowded = graph.m > _MOST_WEIGHTS
    loops: dict[int, int] = defaultdict(int)
    taken = [*points, *(points - 0.33j), *(points + 0.32j)]
    for slot, (u, v) in enumerate(zip(graph.tails().tolist(), graph.heads.tolist(), strict=True)):
        weight, start, end = graph.weights.item(slot), points[u], points[v]
        pen: dict[str, Any] = {"color": _OTHER, "lw": 0.5 if crowded else 0.9, "zorder": 1}
        pen |= {"color": _TREE, "lw": 2.2, "zorder": 2} if slot in tree else {}
        if u == v:
            size, outward = 0.26 + 0.2 * loops[u], np.exp(0.85j * np.pi)
            centre, spot = start + outward * (0.12 + size / 2), start + outward * (0.12 + size)
            axes.add_patch(Arc((centre.real, centre.imag), size, size, **pen))
            loops[u] += 1
        else:
            tips = (start.real, start.imag), (end.real, end.imag)
            pen |= {"shrinkA": 72 * _RADIUS, "shrinkB": 72 * _RADIUS + 1, "mutation_scale": 13}
            style = f"arc3,rad={curves[slot]}"
            axes.add_patch(FancyArrowPatch(*tips, arrowstyle="-|>", connectionstyle=style, **pen))
            spots = along(start, end, curves[slot], np.array([0.47, 0.4, 0.55, 0.33, 0.62]))
            room = np.abs(spots[:, None] - np.array(taken)).min(1)
            spot = spots[np.minimum(room, 0.35).argmax()]
        if slot in tree or not crowded:
            taken.append(spot)
            _write(axes, spot, _short(weight), 8, _NEGATIVE if weight < 0 else "#333333", True)


def _node(axes: Axes, point: complex, label: Any, node: int, state: State) -> None:
    fill, name = _FILLS[state.status[node]], printable(label)
    axes.add_patch(Circle((point.real, point.imag), _RADIUS, fc=fill, ec="#333333", zorder=4))
    name = name if len(name) <= 14 else name[:13] + "…"
    size = 10 if len(name) <= 3 else 7.5
    _write(axes, point, name, size, "black", backed=len(name) > 6 and fill)
    potential = _short(state.potential[node]) if node in state.potential else "∞"
    _write(axes, point - 0.33j, potential, 9, _TREE, backed=True, weight="bold")
    if scans := [f"#{number}" for number in state.scans[node]]:
        order = " ".join(scans if len(scans) <= 3 else [scans[0], "…", scans[-1]])
        _write(axes, point + 0.32j, order, 8, _ORDER, backed=True)


def _write(
    axes: Axes, at: complex, text: str, size: float, colour: str, backed: Any, **style: Any
) -> None:
    """`backed` is False, True for a white ground, or the ground's colour."""
    ground = {"boxstyle": "round,pad=0.12", "fc": "white" if backed is True else backed, "lw": 0}
    style |= {"ha": "center", "va": "center", "zorder": 5, "parse_math": False}
    axes.text(at.real, at.imag, text, size=size, c=colour, bbox=ground if backed else None, **style)


def _short(number: Number) -> str:
    if abs(number) >= 10**300 and not isinstance(number, float):
        return f"{Decimal(int(number)):.3e}".replace("-", "−")
    return (str(number) if len(str(number)) <= 8 else f"{float(number):.4g}").replace("-", "−")


def _legend(figure: Plot, state: State, has_boxes: bool) -> None:
    def mark(text: str, colour: str, label: str) -> Line2D:
        return Line2D([], [], ls="", marker=f"${text}$", ms=9, mew=0, color=colour, label=label)

    keys: list[Any] = [
        Line2D([], [], color=_TREE, lw=2.2, label="arc from the predecessor"),
        mark(r"\#", _ORDER, "step of each scan"),
        mark(r"\mathbf{7}", _TREE, "potential"),
    ]
    if has_boxes:
        keys.append(Patch(fc=_BOX, ec="#c3cba8", label="strongly connected component"))
    keys += [
        Line2D([], [], ls="", marker="o", ms=9, mfc=fill, mec="#333333", label=status)
        for status, fill in _FILLS.items()
        if status in state.status.values()
    ]
    figure.legend(handles=keys, loc="lower center", ncols=3, frameon=False, fontsize=8.5)
