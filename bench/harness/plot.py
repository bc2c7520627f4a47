"""Draws objective against time as SVG: a panel for each instance and time limit, and a line for each run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from results import Results, Run

WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM, HEADING, COLUMNS = 400, 260, 70, 30, 20, 45, 50, 3
COLOURS = ("#0072b2", "#d55e00")
Point = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    ticks: list[float]
    start: float  # in pixels
    end: float

    def place(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + (self.end - self.start) * share, 1)


def _round_ticks(low: float, high: float) -> list[float]:
    if high - low < 1e-9 * max(1.0, abs(high)):
        low, high = low - max(1.0, abs(low) / 100), high + max(1.0, abs(high) / 100)
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 5 >= high - low)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _points(run: Run, what: str) -> list[Point]:
    return [(step.seconds, getattr(step, what)) for step in run.trace if getattr(step, what) is not None]


def _text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def _grid(time: Axis, value: Axis) -> list[str]:
    parts = [_text((time.start + time.end) / 2, HEIGHT - 12, "seconds")]
    for tick in time.ticks:
        parts += [f'<path d="M{time.place(tick)} {value.start}V{value.end}" stroke="#e4e4e4"/>',
                  _text(time.place(tick), value.start + 15, f"{tick:.6g}")]
    for tick in value.ticks:
        parts += [f'<path d="M{time.start} {value.place(tick)}H{time.end}" stroke="#e4e4e4"/>',
                  _text(time.start - 6, value.place(tick) + 4, f"{tick:.8g}", "end")]
    return parts


def _staircase(points: list[Point], time: Axis, value: Axis, style: str) -> str:
    steps = "".join(f"H{time.place(seconds)}V{value.place(level)}" for seconds, level in points[1:])
    return f'<path d="M{time.place(points[0][0])} {value.place(points[0][1])}{steps}" fill="none" {style}/>'


def _panel(title: str, runs: list[tuple[str, Run]]) -> list[str]:
    parts = [_text(LEFT, 18, title, "start", 'font-weight="bold"')]
    solved = [(colour, run) for colour, run in runs if run.solved]
    if not solved:
        return [*parts, _text(WIDTH / 2, HEIGHT / 2, "no plan")]
    # Poor first plans and bounds would flatten the part that matters, so they may run off the panel.
    ends = [point[1] for _, run in solved for what in ("objective", "bound") for point in _points(run, what)[-1:]]
    worst = max(level for _, run in solved for _, level in _points(run, "objective"))
    ceiling = max(ends) + max(2 * (max(ends) - min(ends)), abs(max(ends)) / 2, 1)
    time = Axis(_round_ticks(0, max(run.seconds for _, run in solved)), LEFT, WIDTH - RIGHT)
    value = Axis(_round_ticks(min(ends), min(worst, ceiling)), HEIGHT - BOTTOM, TOP)
    parts += [*_grid(time, value), '<g clip-path="url(#inside)">']
    for colour, run in solved:
        objectives = _points(run, "objective")
        parts.append(_staircase(objectives, time, value, f'stroke="{colour}" stroke-width="1.6" opacity="0.8"'))
        if bounds := _points(run, "bound"):
            parts.append(_staircase(bounds, time, value, f'stroke="{colour}" stroke-dasharray="4 3"'))
        parts.append(f'<circle cx="{time.place(run.seconds)}" cy="{value.place(objectives[-1][1])}" r="3" '
                     f'fill="{colour}"><title>seed {run.seed}: {objectives[-1][1]:.8g}</title></circle>')
    return [*parts, "</g>"]


def plot(benchmarks: Sequence[Results]) -> str:
    panels: dict[str, list[tuple[str, Run]]] = {}
    legend = ""
    for colour, results in zip(COLOURS, benchmarks):
        legend += f'<tspan fill="{colour}">\u25cf {escape(results.context["label"])}\u2003</tspan>'
        for run in results.runs:
            panels.setdefault(f"{run.instance}, limit {run.time_limit:g} s", []).append((colour, run))
    width, height = WIDTH * max(1, min(len(panels), COLUMNS)), HEADING + HEIGHT * math.ceil(len(panels) / COLUMNS)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             'font-family="sans-serif" font-size="12">',
             '<clipPath id="inside">'
             f'<rect y="{TOP - 4}" width="{WIDTH}" height="{HEIGHT - BOTTOM - TOP + 8}"/></clipPath>',
             '<rect width="100%" height="100%" fill="white"/>', f'<text x="12" y="20" font-size="14">{legend}</text>',
             _text(12, 38, "Objective (solid) and bound (dashed) of each run with a plan", "start", 'fill="#555"')]
    for number, (title, runs) in enumerate(panels.items()):
        row, column = divmod(number, COLUMNS)
        parts += [f'<g transform="translate({WIDTH * column} {HEADING + HEIGHT * row})">', *_panel(title, runs), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
