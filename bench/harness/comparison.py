"""Compares two benchmarks, run by run."""

import math
from statistics import fmean, geometric_mean

from results import Results, Run

Pair = tuple[Run, Run]


def _rank(run: Run) -> float:
    return run.objective if run.solved and run.objective is not None else math.inf


def _tally(pairs: list[Pair]) -> tuple[int, int, int]:
    """How often the second is better, equal and worse. Any plan is better than none."""
    unequal = [(a, b) for a, b in pairs if not math.isclose(_rank(a), _rank(b), rel_tol=1e-9, abs_tol=1e-9)]
    better = sum(_rank(b) < _rank(a) for a, b in unequal)
    return better, len(pairs) - len(unequal), len(unequal) - better


def sign_test(better: int, worse: int) -> float:
    """The chance of so uneven a split, either way, between two equally good solvers."""
    trials = better + worse
    return min(1.0, 2 * sum(math.comb(trials, count) for count in range(min(better, worse) + 1)) / (1 << trials))


def _row(pairs: list[Pair]) -> list[str]:
    """Objectives are averaged over the seeds on which both have a plan."""
    both = [pair for pair in pairs if pair[0].solved and pair[1].solved]
    objectives = ["", "", ""]
    if both:
        old, new = (fmean(_rank(pair[side]) for pair in both) for side in (0, 1))
        objectives = [f"{old:.8g}", f"{new:.8g}", f"{100 * (new - old) / abs(old):+.2f} %" if old else ""]
    return [pairs[0][0].instance.replace("|", r"\|"), f"{pairs[0][0].time_limit:g}",
            *(f"{sum(pair[side].solved for pair in pairs)} of {len(pairs)}" for side in (0, 1)), *objectives,
            *(f"{fmean(pair[side].seconds for pair in pairs):.2f}" for side in (0, 1))]


def _markdown(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    ruled = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return ["| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |" for row in ruled]


def compare(first: Results, second: Results) -> str:
    earlier = {(run.instance, run.time_limit, run.seed): run for run in first.runs}
    groups: dict[tuple[str, float], list[Pair]] = {}
    for run in second.runs:
        if match := earlier.get((run.instance, run.time_limit, run.seed)):
            groups.setdefault((run.instance, run.time_limit), []).append((match, run))
    pairs = [pair for group in groups.values() for pair in group]
    if not pairs:
        raise ValueError("the two have no run with the same instance, time limit and seed")

    lines = [f"- {letter}: {results.context['label']}, commit {results.context.get('commit', 'unknown')}"
             for letter, results in zip("AB", (first, second))]
    lines += [f"- They differ in {key}: {first.context.get(key)} against {second.context.get(key)}"
              for key in ("processor", "cores", "compiler", "build_type", "threads")
              if first.context.get(key) != second.context.get(key)]
    if unpaired := len(first.runs) + len(second.runs) - 2 * len(pairs):
        lines.append(f"- Runs left out for want of a counterpart: {unpaired}")
    header = ["Instance", "Limit, s", "Plans A", "Plans B", "Objective A", "Objective B", "Change", "Seconds A",
              "Seconds B"]
    better, equal, worse = _tally(pairs)
    pace = geometric_mean(max(b.seconds, 1e-4) / max(a.seconds, 1e-4) for a, b in pairs)
    return "\n".join([*lines, "", *_markdown([header, *map(_row, groups.values())]), "",
                      f"B is better in {better} runs, equal in {equal} and worse in {worse} "
                      f"(sign test: p = {sign_test(better, worse):.2g}).",
                      f"B takes {pace:.2f} times as long as A (geometric mean)."])
