"""Lines that meet at hubs, three at scale 1, with about 110 trains each and a depot at every end.

A depot's crews can take a taxi to anywhere on its lines, so any train can be a duty alone, and a plan exists.
"""

import random
from dataclasses import dataclass, replace
from pathlib import Path

from .writing import clock, write_case, write_table

LINES, BREAK, NOW = 3, 40, 14 * 60
RULES = {
    "sign_on": "0:15", "sign_off": "0:10", "transfer": "0:06", "break": "0:30", "sleep": "6:00",
    "spread": {"day": "10:30", "overnight": "25:00"}, "work": {"day": "7:45", "overnight": "15:00"},
    "breaks": {"over": "6:00", "total": "0:45"}, "meals": [{"from": "11:00", "to": "14:30", "length": "0:35"}],
    "stint": "3:45", "stint_gap": "0:25", "deadhead_cost": 0.01,
}
WEIGHTS = {"other_duty": 70, "other_depot": 65, "late": 110, "reserve": 40, "taxi": 80, "meal": 150, "stint": 300,
           "uncovered": 2000}


@dataclass(frozen=True)
class Train:
    name: str
    start: str
    departure: int
    end: str
    arrival: int

    def later(self, minutes: int) -> "Train":
        return replace(self, departure=self.departure + minutes, arrival=self.arrival + minutes)


@dataclass(frozen=True)
class Line:
    hub: str
    terminus: str
    round_trips: list[tuple[Train, Train]]  # from the hub, in time order

    def trains(self) -> list[Train]:
        return [train for pair in self.round_trips for train in pair]


def _line(draw: random.Random, number: int, scale: int) -> Line:
    """One line of each hub leads to the next hub, so that a large case does not fall apart into small ones."""
    group = number // LINES + 1
    hub = f"Hub {group}"
    terminus = f"Hub {group + 1}" if number % LINES == 0 and group < scale else f"End {number + 1}"
    run, round_trips, minute = draw.randint(28, 46), [], 5 * 60 + draw.randrange(20)
    while minute < 23 * 60:
        name, back = f"L{number + 1}-{len(round_trips) + 1}", minute + run + draw.randint(8, 14)
        round_trips.append((Train(name + "a", hub, minute, terminus, minute + run),
                            Train(name + "b", terminus, back, hub, back + run)))
        minute += 15 if minute // 60 in (7, 8, 16, 17, 18) else 24
    return Line(hub, terminus, round_trips)


def _write_timetable(file: Path, trains: list[Train]) -> str:
    calls = [call for train in trains for call in ([train.name, train.start, "", clock(train.departure)],
                                                   [train.name, train.end, clock(train.arrival), ""])]
    return write_table(file, "train,station,arrival,departure", calls)


def _write_schedule(file: Path, lines: list[Line]) -> Path:
    reach: dict[str, dict[str, str]] = {}
    for line in lines:
        reach.setdefault(line.hub, {})[line.terminus] = "0:45"
        reach.setdefault(line.terminus, {})[line.hub] = "0:45"
    depots = [{"name": station, "station": station, "access": access, "range": [station, *access],
               "lodging": [other for other in access if other.startswith("End")]} for station, access in reach.items()]
    timetable = _write_timetable(file.with_suffix(".csv"), [train for line in lines for train in line.trains()])
    return write_case(file, {"relief": list(reach), "timetable": {"csv": timetable}, "rules": RULES, "depot": depots})


def _base_duties(line: Line) -> list[list[Train]]:
    """Up to three round trips each, with a break between them."""
    duties: list[list[Train]] = []
    for out, back in line.round_trips:
        free = [duty for duty in duties if len(duty) < 6 and BREAK <= out.departure - duty[-1].arrival <= BREAK + 25]
        if free:
            free[0].extend((out, back))
        else:
            duties.append([out, back])
    return duties


def _disrupted(draw: random.Random, line: Line) -> list[Train]:
    """For an hour trains leave late, and one round trip in five is cancelled."""
    start, trains = NOW + draw.randint(10, 40), []
    for pair in line.round_trips:
        if start <= pair[0].departure < start + 60 and draw.random() < 0.2:
            continue
        trains += [train.later(draw.randint(10, 45)) if start <= train.departure < start + 60 else train
                   for train in pair]
    return trains


def write_schedule(folder: Path, name: str, seed: int, scale: int) -> Path:
    draw = random.Random(seed)
    return _write_schedule(folder / f"{name}.toml", [_line(draw, number, scale) for number in range(LINES * scale)])


def write_reschedule(folder: Path, name: str, seed: int, scale: int) -> Path:
    draw = random.Random(seed)
    lines = [_line(draw, number, scale) for number in range(LINES * scale)]
    duties = [(line.hub, duty) for line in lines for duty in _base_duties(line)]
    legs = [[f"D{number}", depot, 1, "work", train.name, train.start, clock(train.departure), train.end,
             clock(train.arrival)]
            for number, (depot, duty) in enumerate(duties, start=1) for train in duty]
    depots = [depot for line in lines for depot in (line.hub, line.terminus, line.terminus)]
    return write_case(folder / f"{name}.toml", {
        "planned": _write_schedule(folder / f"{name}-planned.toml", lines).name,
        "base": write_table(folder / f"{name}-duties.csv", "duty,depot,day,activity,train,from,departure,to,arrival",
                            legs),
        "revised": _write_timetable(folder / f"{name}.csv",
                                    [train for line in lines for train in _disrupted(draw, line)]),
        "scope": {"from": clock(NOW), "overtime": "2:00", "taxi": "1:00"},
        "weights": WEIGHTS,
        "reserve": [{"name": f"R{number}", "depot": depot, "from": "13:30", "to": "21:00"}
                    for number, depot in enumerate(depots, start=1)],
    })
