"""Arranging charts on the page."""

import colorsys
import math

from .graphs import Graph
from .svg import INK, Axes, document, element, text

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_WIDTH = 810
_COLUMNS, _TILE_WIDTH, _TILE_HEIGHT = 3, 270, 236


def overlay(graphs: list[Graph]) -> str:
    """All the easings in one chart of value and one of speed, over a legend."""
    value = Axes(50, 38, 336, 260, *_value_range(graphs))
    speed = Axes(452, 38, 336, 260, *_speed_range(graphs))
    parts = [*value.grid(label_progress=True), *speed.grid(label_progress=True)]
    for axes, title in ((value, "Value"), (speed, "Speed")):
        parts.append(text(axes.left, 26, title, INK, font_size=13, font_weight="bold"))
    labels = [_label(graph, 100) for graph in graphs]
    columns = max(1, min(4, 738 // (40 + 7 * max(map(len, labels)))))
    for n, (graph, colour) in enumerate(zip(graphs, _colours(len(graphs)), strict=True)):
        parts += [value.line(graph.value, colour, 2), speed.line(graph.speed, colour, 2)]
        x, y = 50 + n % columns * 738 / columns, 340 + n // columns * 20
        parts.append(element("rect", x=x, y=y - 6, width=18, height=4, rx=2, fill=colour))
        parts.append(text(x + 25, y, labels[n], INK, font_size=12))
        parts += value.dots(graph.keys, colour)
    return document(_WIDTH, 336 + 20 * math.ceil(len(graphs) / columns), _title(graphs), parts)


def tiles(graphs: list[Graph]) -> str:
    """A chart for each easing: its value above its speed."""
    parts = []
    for n, graph in enumerate(graphs):
        left, top = n % _COLUMNS * _TILE_WIDTH + 40, n // _COLUMNS * _TILE_HEIGHT + 8
        value = Axes(left, top + 26, 212, 128, *_value_range([graph]))
        speed = Axes(left, top + 166, 212, 54, *_speed_range([graph]))
        parts += [*value.grid(label_progress=False), *speed.grid(label_progress=False)]
        parts.append(text(left, top + 17, _label(graph, 38), INK, font_size=12))
        parts += [value.line(graph.value, _COLOURS[0], 2), *value.dots(graph.keys, _COLOURS[0])]
        parts.append(speed.line(graph.speed, _COLOURS[1], 1.5))
    height = math.ceil(len(graphs) / _COLUMNS) * _TILE_HEIGHT + 32
    parts.append(text(40, height - 12, "Value", _COLOURS[0], font_size=12))
    parts.append(text(82, height - 12, "Speed", _COLOURS[1], font_size=12))
    return document(min(len(graphs), _COLUMNS) * _TILE_WIDTH, height, _title(graphs), parts)


def _value_range(graphs: list[Graph]) -> tuple[float, float]:
    values = [0, 1, *(y for graph in graphs for _, y in graph.value)]
    return _padded(min(values), max(values))


def _speed_range(graphs: list[Graph]) -> tuple[float, float]:
    lows, highs = zip(*(graph.speed_range for graph in graphs), strict=True)
    return _padded(min(lows), max(highs))


def _padded(low: float, high: float) -> tuple[float, float]:
    return float(low - 0.04 * (high - low)), float(high + 0.04 * (high - low))


def _colours(count: int) -> list[str]:
    if count <= len(_COLOURS):
        return list(_COLOURS[:count])
    hues = (colorsys.hls_to_rgb(0.72 * (1 - n / (count - 1)), 0.42, 0.75) for n in range(count))
    return [f"#{bytes(round(255 * part) for part in hue).hex()}" for hue in hues]


def _label(graph: Graph, room: int) -> str:
    keys = f" · {len(graph.keys)} keys" if graph.keys else ""
    room -= len(keys)
    return (graph.label if len(graph.label) <= room else f"{graph.label[: room - 1]}…") + keys


def _title(graphs: list[Graph]) -> str:
    return f"Value and speed of {'; '.join(_label(graph, 100) for graph in graphs)}"
