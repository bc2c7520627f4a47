"""A single-track line with 11 passing loops, and 20 trains at scale 1, in DISPLIB's format.

Trains can wait outside the line, so a plan exists. A larger scale has more trains, just as densely.
"""

import json
import random
from pathlib import Path

SECTIONS, TRAINS, SPACING = 12, 20, 1200


def _operations(runs: list[int], eastward: bool, start: int, pace: float) -> tuple[list[dict[str, object]], int]:
    """The train's operations, and when it would leave an empty line."""
    operations: list[dict[str, object]] = [{"start_ub": 0, "min_duration": 0, "successors": [1]}]
    time = start
    for step in range(SECTIONS):
        section, here = step if eastward else SECTIONS - 1 - step, len(operations)
        loops = "ab" if step + 1 < SECTIONS else ""
        length = round(runs[section] * pace)
        operations.append({"start_lb": time, "min_duration": length, "successors": [here + 1, here + 2]
                           if loops else [here + 1],
                           "resources": [{"resource": f"section {section}", "release_time": 30}]})
        time += length + (60 if loops else 0)
        operations += [{"min_duration": 60, "successors": [here + 3],
                        "resources": [{"resource": f"loop {section + eastward}{track}"}]} for track in loops]
    return [*operations, {"min_duration": 0, "successors": []}], time


def write(folder: Path, name: str, seed: int, scale: int) -> Path:
    draw = random.Random(seed)
    runs = [draw.randint(180, 480) for _ in range(SECTIONS)]
    trains, objective = [], []
    for number in range(TRAINS * scale):
        freight = draw.random() < 0.3
        operations, due = _operations(runs, number % 2 == 0, SPACING * number + draw.randrange(SPACING), 1.4
                                      if freight else 1.0)
        trains.append(operations)
        objective.append({"type": "op_delay", "train": number, "operation": len(operations) - 1, "threshold": due,
                          "coeff": 1 if freight else 3})
    file = folder / f"{name}.json"
    file.write_text(json.dumps({"trains": trains, "objective": objective}), encoding="utf-8")
    return file
