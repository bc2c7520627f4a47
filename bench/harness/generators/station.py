"""A junction station of 8 tracks and 2 sidings, with 400 trains a day on an hourly pattern, and two seasons of extras.

A base plan is planted, so one exists. The extras are not tried against any plan, so some may have none. At a larger
scale the station has that many such groups of tracks side by side, each with its own lines.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from .writing import clock, write_case, write_table

HOURS = range(5, 25)
NORTH, SOUTH, PLATFORMS, BRANCH = "0123", "4567", "123456", "3456"
SHUNT, HEADWAY = 2, 2  # minutes
RULES = {"route_time": "0:01", "shunt_time": clock(SHUNT), "track_gap": "0:01", "max_delay": "0:03"}
DAYS, EXTRAS = 36, 110


def _routes() -> Iterator[tuple[str, str, list[str]]]:
    """Trains from U keep to the south tracks and those from V to the north ones, or else they cross the other line."""
    for track in NORTH + SOUTH:
        for line, own_side in (("U", SOUTH), ("V", NORTH)):
            both = [f"{line} in", f"{line} out"]
            yield line, track, both[:1] if track in own_side else both
            yield track, line, both if track in own_side else both[1:]
            if track in PLATFORMS:
                siding, crossed = "8" if line == "U" else "9", both[:1] if track in own_side else both[1:]
                yield track, siding, crossed
                yield siding, track, crossed
        if track in BRANCH:
            yield "W", track, ["W single", "V out"]
            yield track, "W", ["W single", "V out"]


ROUTES = {(start, end): uses for start, end, uses in _routes()}


@dataclass(frozen=True)
class End:
    line: str
    track: str
    minute: int


@dataclass(frozen=True)
class Visit:
    arrivals: tuple[End, ...]
    departures: tuple[End, ...]
    through: bool = False
    shunt: tuple[str, int, int] | None = None  # siding, out, back

    def later(self, minutes: int) -> "Visit":
        def moved(ends: tuple[End, ...]) -> tuple[End, ...]:
            return tuple(replace(end, minute=end.minute + minutes) for end in ends)

        return replace(self, arrivals=moved(self.arrivals), departures=moved(self.departures))

    def paths(self) -> set[tuple[str, int]]:
        """The minutes for which it holds the open line."""
        ends = [(end, "from") for end in self.arrivals] + [(end, "to") for end in self.departures]
        return {("W" if end.line == "W" else way + end.line, end.minute + step) for end, way in ends
                for step in range(HEADWAY)}

    def holds(self) -> set[tuple[str, int]]:
        """The minutes for which it holds lines, junctions and tracks, with the gap after each stay."""
        first, last = self.arrivals[0], self.departures[-1]
        moves = [(end.line, end.track, end.minute - 1, 1) for end in self.arrivals]
        moves += [(end.track, end.line, end.minute, 1) for end in self.departures]
        stays = [(first.track, first.minute - 1, last.minute + 1)]
        if self.shunt:
            siding, out, back = self.shunt
            moves += [(first.track, siding, out, SHUNT), (siding, last.track, back, SHUNT)]
            stays = [(first.track, first.minute - 1, out + SHUNT), (siding, out, back + SHUNT),
                     (last.track, back, last.minute + 1)]
        elif first.track != last.track:
            stays = [(first.track, first.minute - 1, first.minute + 1 + SHUNT),
                     (last.track, last.minute - 1 - SHUNT, last.minute + 1)]
        held = {(name, start + step) for a, b, start, length in moves for name in ROUTES[a, b]
                for step in range(length)}
        return held | self.paths() | {(track, minute) for track, start, end in stays
                                      for minute in range(start, end + 1)}


def _in_the_hour(held: set[tuple[str, int]]) -> set[tuple[str, int]]:
    return {(name, minute % 60) for name, minute in held}


def _through(draw: random.Random, start: str, tracks: str, dwell: int, minute: int) -> Visit:
    track = draw.choice(tracks)
    return Visit((End(start, track, minute),), (End("V" if start == "U" else "U", track, minute + dwell),),
                 through=True)


def _turn_back(line: str, arrival_track: str, departure_track: str, minute: int, length: int) -> Visit:
    return Visit((End(line, arrival_track, minute),), (End(line, departure_track, minute + length),))


def _hourly_pattern(draw: random.Random) -> list[Visit]:
    """Twenty trains: six that run through, four turn-backs of which three must be shunted, a split and a coupling."""
    visits: list[Visit] = []

    def shunted(line: str, arrival_track: str, departure_track: str, minute: int) -> Visit:
        length = draw.randint(20, 30)
        shunt = (draw.choice("89"), minute + draw.randint(1, 3), minute + length - SHUNT - draw.randint(1, 3))
        return replace(_turn_back(line, arrival_track, departure_track, minute, length), shunt=shunt)

    def intruder(_minute: int) -> Visit:
        host = visits[0].arrivals[0]
        return _through(draw, "V", host.track, draw.randint(1, 3), host.minute + draw.randint(6, 20))

    def split(minute: int) -> Visit:
        track = draw.choice("456")
        return Visit((End("U", track, minute),),
                     (End("V", track, minute + 4), End("W", track, minute + draw.randint(7, 12))))

    def coupling(minute: int) -> Visit:
        track, second = draw.choice(BRANCH), minute + draw.randint(3, 8)
        return Visit((End("W", track, minute), End("V", track, second)), (End("U", track, second + 5),))

    makers: list[Callable[[int], Visit]] = [
        lambda minute: shunted("V", "2", "2", minute),
        intruder,
        *[lambda minute: shunted("U", draw.choice("456"), draw.choice("123"), minute)] * 2,
        lambda minute: _turn_back("W", track := draw.choice(BRANCH), track, minute, draw.randint(15, 25)),
        split,
        coupling,
        *[lambda minute: _through(draw, "U", "456", draw.randint(1, 5), minute)] * 2,
        lambda minute: _through(draw, "V", "123", draw.randint(1, 5), minute),
        lambda minute: _through(draw, "U", "7", 0, minute),
        lambda minute: _through(draw, "V", "0", 0, minute),
    ]
    while len(visits) < len(makers):
        taken = _in_the_hour({held for visit in visits for held in visit.holds()})
        offers = (makers[len(visits)](draw.randrange(60)) for _ in range(200))
        fit = next((visit for visit in offers if not _in_the_hour(visit.holds()) & taken), None)
        visits[:] = [*visits, fit] if fit else []
    return visits


@dataclass(frozen=True)
class Extra:
    number: int
    kind: str
    visit: Visit
    origin: str = "new"


@dataclass
class _Seasons:
    """Draws extras as a line's planner would: on a free path, clear of the day's other extras, blind to the rest."""

    draw: random.Random
    regular_paths: set[tuple[str, int]]
    numbers: Iterator[int] = field(default_factory=lambda: iter(range(9001, 1_000_000, 2)))

    def fresh(self, kind: str) -> Extra:
        draw = self.draw
        while True:
            minute, line = draw.randrange(8 * 60, 21 * 60), draw.choice("UUVVW")
            tracks = BRANCH if line == "W" else PLATFORMS
            if line != "W" and draw.random() < 0.4:
                visit = _through(draw, line, "456" if line == "U" else "123", draw.randint(2, 8), minute)
            else:
                track = draw.choice(tracks)
                visit = _turn_back(line, track, draw.choice([track, draw.choice(tracks)]), minute, draw.randint(12, 30))
            if not _in_the_hour(visit.paths()) & self.regular_paths:
                return Extra(next(self.numbers), kind, visit)

    def next_extra(self, kind: str, past: list[Extra], recurring: float, shifted: float) -> Extra:
        alike, luck = [extra for extra in past if extra.kind == kind], self.draw.random()
        if not alike or luck >= recurring + shifted:
            return self.fresh(kind)
        model = self.draw.choice(alike)
        if luck < recurring:
            return replace(model, origin="recurring")
        return Extra(next(self.numbers), kind, model.visit.later(60 * self.draw.choice([-2, -1, 1, 2])), "shifted")

    def season(self, earlier: list[Extra] | None) -> list[list[Extra]]:
        """The first season repeats some of its own extras; the second draws on the first."""
        days: list[list[Extra]] = [[] for _ in range(DAYS)]
        for count in range(EXTRAS):
            number = count if count < DAYS else self.draw.randrange(DAYS)
            kind, day = ("holiday", "holiday", "saturday", "weekday")[number % 4], days[number]
            past = earlier or [extra for extras in days for extra in extras]
            taken = {held for extra in day for held in extra.visit.holds()}
            while True:
                extra = self.next_extra(kind, past, *((0.5, 0.25) if earlier else (0.3, 0.0)))
                if not extra.visit.holds() & taken:
                    day.append(extra)
                    break
        return days


@dataclass
class _Station:
    tracks: list[dict[str, object]] = field(default_factory=list)
    routes: list[dict[str, object]] = field(default_factory=list)
    turns: list[dict[str, object]] = field(default_factory=list)
    calls: list[list[object]] = field(default_factory=list)
    extras: tuple[list[list[object]], ...] = field(default_factory=lambda: ([], []))

    def add_layout(self, group: str) -> None:
        uses = {"0": "through", "7": "through", "8": "siding", "9": "siding", "U": "up", "V": "down", "W": "down"}
        self.tracks += [{"name": group + name, "use": uses.get(name, "platform")} for name in "0123456789UVW"]
        self.routes += [
            {"from": group + start, "to": group + end, "uses": [group + name for name in names], "one_way": True}
            for (start, end), names in ROUTES.items()
        ]

    def add_visit(self, group: str, name: str, visit: Visit) -> None:
        first, last = visit.arrivals[0], visit.departures[0]
        if visit.through:
            here = [name, "Midgate", clock(first.minute), clock(last.minute), group + first.track,
                    int(first.track in "07")]
            self.calls += [[name, group + first.line, "", clock(first.minute - 9)], here,
                           [name, group + last.line, clock(last.minute + 9)]]
            return
        arriving = [name + letter for letter in "ac"[: len(visit.arrivals)]]
        departing = [name + letter for letter in "bd"[: len(visit.departures)]]
        for train, end in zip(arriving, visit.arrivals):
            self.calls += [[train, group + end.line, "", clock(end.minute - 9)],
                           [train, "Midgate", clock(end.minute), "", group + end.track]]
        for train, end in zip(departing, visit.departures):
            self.calls += [[train, "Midgate", "", clock(end.minute), group + end.track],
                           [train, group + end.line, clock(end.minute + 9)]]
        self.turns.append({"arriving": arriving, "departing": departing})

    def add_season(self, group: str, season: int, days: list[list[Extra]]) -> None:
        for number, day in enumerate(days):
            for extra in day:
                row: list[object] = [f"day {number + 1}", extra.kind]
                numbers = (extra.number, extra.number + (not extra.visit.through))
                for train, end in zip(numbers, extra.visit.arrivals + extra.visit.departures):
                    row += [f"{group}X{train}", group + end.line, clock(end.minute), group + end.track]
                self.extras[season].append([*row, extra.origin])


def write_seasons(folder: Path, name: str, seed: int, scale: int) -> list[Path]:
    """Two cases of one station and timetable, which differ in their extras."""
    draw, station = random.Random(seed), _Station()
    for group in [f"G{number + 1}-" for number in range(scale)] if scale > 1 else [""]:
        pattern = _hourly_pattern(draw)
        station.add_layout(group)
        for hour in HOURS:
            for number, visit in enumerate(pattern):
                station.add_visit(group, f"{group}{hour}{number + 1:02}", visit.later(60 * hour))
        seasons = _Seasons(draw, _in_the_hour({path for visit in pattern for path in visit.paths()}))
        first = seasons.season(None)
        station.add_season(group, 0, first)
        station.add_season(group, 1, seasons.season([extra for day in first for extra in day]))

    timetable = write_table(folder / f"{name}-timetable.csv", "train,station,arrival,departure,track,pass",
                            station.calls)
    shared = {"timetable": {"csv": timetable}, "rules": RULES, "track": station.tracks, "route": station.routes,
              "turn": station.turns}
    header = "day,kind,arriving,from,arrival,arrival_track,departing,to,departure,departure_track,origin"
    return [
        write_case(folder / f"{name}-season{number}.toml",
                   {"station": "Midgate", "extras": write_table(folder / f"{name}-season{number}.csv", header, rows),
                    **shared})
        for number, rows in enumerate(station.extras, start=1)
    ]


def write(folder: Path, name: str, seed: int, scale: int) -> Path:
    first, second = write_seasons(folder, name, seed, scale)
    second.with_suffix(".csv").unlink()
    second.unlink()
    return first.replace(folder / f"{name}.toml")
