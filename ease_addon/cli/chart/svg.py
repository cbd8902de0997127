"""SVG elements, and a pair of axes to draw in."""

import math
from dataclasses import dataclass
from html import escape

from .graphs import Line

INK, FAINT, GRID = "#24292f", "#656d76", "#e4e7eb"


def element(tag: str, content: str = "", **attributes: object) -> str:
    words = (
        f'{name.replace("_", "-")}="{escape(_short(value))}"' for name, value in attributes.items()
    )
    return f"<{' '.join([tag, *words])}" + (f">{content}</{tag}>" if content else "/>")


def text(x: float, y: float, words: str, fill: str = FAINT, **style: object) -> str:
    return element("text", escape(words), x=x, y=y, fill=fill, **style)


def document(width: float, height: float, title: str, parts: list[str]) -> str:
    paper = element("rect", width=width, height=height, rx=6, fill="#fff")
    picture = element(
        "svg",
        "\n".join(["", element("title", escape(title)), paper, *parts, ""]),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        font_family="Helvetica, Arial, sans-serif",
        font_size=11,
        stroke_linejoin="round",
    )
    return picture + "\n"


@dataclass(frozen=True)
class Axes:
    """A box in the picture, with progress across and the range `low` to `high` upward."""

    left: float
    top: float
    width: float
    height: float
    low: float
    high: float

    def grid(self, *, label_progress: bool) -> list[str]:
        parts = []
        for x in (0, 0.25, 0.5, 0.75, 1):
            parts.append(self.line([(x, self.low), (x, self.high)], GRID, 1))
            if label_progress and x in (0, 0.5, 1):
                at = self.left + x * self.width, self.top + self.height + 15
                parts.append(text(*at, f"{x:g}", text_anchor="middle"))
        for y in self._ticks():
            parts.append(self.line([(0, y), (1, y)], GRID if y else "#b6bcc4", 1))
            parts.append(text(self.left - 6, self._place(0, y)[1] + 4, f"{y:g}", text_anchor="end"))
        return parts

    def line(self, points: Line, colour: str, width: float) -> str:
        steps: list[str] = []
        last = 0
        for x, y in points:
            # What lies beyond the box is left out, from where it crosses the edge.
            side = (y > self.high) - (y < self.low)
            step = ",".join(map(_short, self._place(x, min(max(y, self.low), self.high))))
            if not steps or steps[-1][1:] != step:
                steps.append(f"{'L' if steps and not (side and side == last) else 'M'}{step}")
            last = side
        return element("path", d="".join(steps), fill="none", stroke=colour, stroke_width=width)

    def dots(self, points: Line, colour: str) -> list[str]:
        radius = 3 if len(points) < self.width / 6 else 1.5
        return [
            element("circle", cx=x, cy=y, r=radius, fill="#fff", stroke=colour, stroke_width=1.3)
            for x, y in dict.fromkeys(self._place(*point) for point in points)
        ]

    def _place(self, x: float, y: float) -> tuple[float, float]:
        share = (self.high - y) / (self.high - self.low)
        return round(self.left + x * self.width, 1), round(self.top + share * self.height, 1)

    def _ticks(self) -> list[float]:
        least = (self.high - self.low) / max(self.height / 36, 2.5)
        unit = 10 ** math.floor(math.log10(least))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
        return [
            n * step for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        ]


def _short(value: object) -> str:
    return f"{round(value, 1):g}" if isinstance(value, float) else str(value)
