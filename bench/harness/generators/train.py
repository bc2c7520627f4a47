"""A double-track line of 13 stations and 304 trains, on which expresses overtake locals half-way. One leaves late.

At a larger scale, that many such lines lie end to end, and their trains connect where they meet.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from .writing import clock, write_case, write_table

SECTIONS, MIDDLE, CYCLE, CYCLES, FIRST = 12, 6, 15, 76, 5 * 60
RULES = {"unit": "0:00:15", "headway": "0:01:30", "track_gap": "0:01", "turn": "0:04", "dwell": "0:00:30",
         "run_margin": 0.1}
Row = list[object]


@dataclass(frozen=True)
class Service:
    name: str
    start: float  # minutes into the cycle
    saving: float  # on each section
    dwell: float
    middle_dwell: float
    cycles_to_return: int  # after which its set starts back
    track: int


LOCAL, EXPRESS = Service("local", 0, 0, 0.5, 5.5, 3, 1), Service("express", 8, 0.5, 0, 1, 2, 2)


@dataclass(frozen=True)
class Stretch:
    number: int
    runs: list[float]
    up_offset: int

    def station(self, position: int) -> str:
        return f"S{self.number * SECTIONS + position}"

    def train(self, service: Service, down: bool, cycle: int) -> str:
        return f"{service.name[0].upper()}{self.number + 1}-{2 * cycle + (1 if down else 2)}"

    def calls(self, service: Service, down: bool, cycle: int) -> Iterator[Row]:
        turn = service.cycles_to_return
        block = f"{service.name}-{self.number + 1}-{(cycle if down else cycle + turn) % (2 * turn)}"
        time = FIRST + CYCLE * cycle + service.start + (0 if down else self.up_offset)
        for step, run in enumerate([0.0, *(self.runs if down else reversed(self.runs))]):
            position = step if down else SECTIONS - step
            arrival = time + run - service.saving if step else time
            dwell = service.middle_dwell if step == MIDDLE else service.dwell if 0 < step < SECTIONS else 0
            time = arrival + dwell
            tracks = {0: service.track + 2, MIDDLE: service.track + (0 if down else 2), SECTIONS: service.track}
            yield [self.train(service, down, cycle), self.station(position), clock(arrival) if step else "",
                   clock(time) if step < SECTIONS else "", tracks.get(position, 1 if down else 2),
                   int(position not in tracks and not dwell), service.name, block, "unit"]

    def claims(self, last: bool) -> Iterator[Row]:
        for position in range(1, SECTIONS):
            for direction in ("down", "up"):
                yield ["frequency", self.station(position), direction, "6:00", "23:00", "0:19", 2, "", ""]
        for cycle in range(CYCLES):
            for down in (True, False):
                trains = (self.train(service, down, cycle) for service in (LOCAL, EXPRESS))
                yield ["connection", self.station(MIDDLE), "", "", "", "0:01", 3, *trains]
            if not last and cycle + 2 < CYCLES:
                onward = Stretch(self.number + 1, [], 0).train(EXPRESS, True, cycle + 2)
                yield ["connection", self.station(SECTIONS), "", "", "", "0:02", 3, self.train(EXPRESS, True, cycle),
                       onward]


def _stretch(draw: random.Random, number: int) -> Stretch:
    """Each half takes the same time whatever is drawn, so that the overtaking and the turns always fit."""
    halves = [draw.sample([1.5, 2.0, 2.5] * 2, MIDDLE) for _ in range(2)]
    return Stretch(number, halves[0] + halves[1], draw.randint(0, 3))


def _station(number: int, km: float) -> dict[str, object]:
    if number % SECTIONS == 0:
        return {"name": f"S{number}", "km": km, "tracks": dict.fromkeys("1234", "both"), "depot": True,
                "spare": {"unit": 1}}
    ways = ("down", "down", "up", "up") if number % SECTIONS == MIDDLE else ("down", "up")
    return {"name": f"S{number}", "km": km, "tracks": dict(zip("1234", ways))}


def write(folder: Path, name: str, seed: int, scale: int) -> Path:
    draw = random.Random(seed)
    stretches = [_stretch(draw, number) for number in range(scale)]
    calls = [call for stretch in stretches for cycle in range(CYCLES) for service in (LOCAL, EXPRESS)
             for down in (True, False) for call in stretch.calls(service, down, cycle)]
    claims: list[Row] = [["arrival", "", "", "", "", "0:03", 1, "", ""],
                         ["cancellation", "", "", "", "", "", 2, "", ""]]
    claims += [claim for stretch in stretches for claim in stretch.claims(last=stretch is stretches[-1])]
    distances = accumulate((run for stretch in stretches for run in stretch.runs), initial=0.0)
    header = "train,station,arrival,departure,track,pass,class,block,stock"
    return write_case(folder / f"{name}.toml", {
        "now": "7:55",
        "claims": write_table(folder / f"{name}-claims.csv", "kind,station,direction,from,to,limit,weight,train,other",
                              claims),
        "timetable": {"csv": write_table(folder / f"{name}.csv", header, calls)},
        "rules": RULES,
        "station": [_station(number, km) for number, km in enumerate(distances)],
        "cancellation": [{"from": stretch.station(0), "to": stretch.station(SECTIONS)} for stretch in stretches],
        "incident": [{"train": stretch.train(LOCAL, True, 12), "station": stretch.station(draw.randrange(MIDDLE)),
                      "event": "departure", "delay": clock(draw.randint(15, 30))} for stretch in stretches],
    })
