"""A fan of 12 sidings, with a wash and a pit. Twelve sets stay the night; eight are cleaned and two inspected.

Each set has a siding to itself and the jobs fit one after another, so a plan exists. At a larger scale there are that
many fans, which share their drivers and cleaners, and each can use the wash of the next.
"""

import random
from pathlib import Path

from .writing import clock, write_case

SETS, CLEANED, INSPECTED, SLOT = 12, 8, 2, 20


def write(folder: Path, name: str, seed: int, scale: int) -> Path:
    draw = random.Random(seed)
    tracks: list[dict[str, object]] = []
    routes: list[dict[str, object]] = []
    sets: list[dict[str, object]] = []
    jobs: list[dict[str, object]] = []
    for fan in range(1, scale + 1):
        gate, pit, sidings = f"gate {fan}", f"pit {fan}", [f"siding {fan}-{number + 1}" for number in range(SETS)]
        washes = [f"wash {number}" for number in range(fan, min(fan + 1, scale) + 1)]
        tracks += [{"name": gate, "entry": True, "exit": True},
                   *({"name": track} for track in (*sidings, washes[0], pit))]
        routes += [{"from": [gate], "to": sidings, "uses": [f"lead {fan}"]},
                   {"from": sidings, "to": [washes[0], pit], "uses": [f"ladder {fan}"]},
                   *({"from": sidings, "to": [wash], "uses": [f"ladder {fan}", f"ladder {fan + 1}"]}
                     for wash in washes[1:])]
        entries, exits = (draw.sample(range(SETS), SETS) for _ in range(2))
        for number, (entry, leave) in enumerate(zip(entries, exits)):
            unit = f"set {fan}-{number + 1}"
            hours = {"from": clock(19 * 60 + SLOT * entry), "to": clock(29 * 60 + SLOT * leave)}
            sets.append({"name": unit, "enter": [hours["from"]], "leave": [hours["to"]]})
            if number < CLEANED:
                jobs.append({"name": f"clean {unit}", "set": unit, "tracks": washes, "length": "0:30",
                             "staff": "cleaners", **hours})
            elif number < CLEANED + INSPECTED:
                jobs.append({"name": f"inspect {unit}", "set": unit, "tracks": [pit], "length": "1:00", **hours})
    return write_case(folder / f"{name}.toml", {
        "drivers": 2 * scale, "period": {"from": "18:00", "to": "34:00", "step": "0:10"},
        "staff": {"cleaners": {"count": scale, "hours": [["19:00", "29:00"]]}},
        "track": tracks, "route": routes, "set": sets, "job": jobs,
    })
