#!/usr/bin/env python3
"""Checks the plans of a generated station case, by booking each track and junction for each half minute.

It shares no code with the library. It knows only the keys that the generator writes, and the manual's default rules.
Usage: verify.py CASE.toml DIR
"""

import csv
import sys
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

Row = dict[str, str]
End = tuple[str, str]  # the train, and "arrival" or "departure"
TICK = 30
DEFAULTS = {"dwell": "0:00:30", "turn": "0:04", "after_arrival": "0:01", "before_departure": "0:01", "reverse": "0:02",
            "couple": "0:03", "split": "0:02"}
SIDES = (("arriving", "arrival", "from"), ("departing", "departure", "to"))


def ticks(text: str) -> int:
    seconds = sum(int(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1)))
    if seconds % TICK:
        raise ValueError(f"{text} is not a whole half minute")
    return seconds // TICK


def read_rows(file: Path) -> list[Row]:
    with file.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, restval=""))


class Verifier:
    def __init__(self, file: Path) -> None:
        case = tomllib.loads(file.read_text(encoding="utf-8"))
        self.rules = {name: ticks(text) for name, text in (DEFAULTS | case["rules"]).items()}
        self.use = {track["name"]: track["use"] for track in case["track"]}
        self.routes = {(route["from"], route["to"]): route["uses"] for route in case["route"]}
        self.extras = read_rows(file.parent / case["extras"])
        self.turns = {(a, b) for turn in case["turn"] for a in turn["arriving"] for b in turn["departing"]}
        self.regular: dict[End, tuple[int, str, str]] = {}  # time, track, line
        self.passing: set[str] = set()
        calls = read_rows(file.parent / case["timetable"]["csv"])
        for at, call in enumerate(calls):
            if call["station"] != case["station"]:
                continue
            for way, step in (("arrival", -1), ("departure", 1)):
                if call[way]:
                    self.regular[call["train"], way] = (ticks(call[way]), call["track"], calls[at + step]["station"])
            if call["arrival"] and call["departure"]:
                self.turns.add((call["train"], call["train"]))
            if call["pass"] == "1":
                self.passing.add(call["train"])

    def faults_of_day(self, day: str, rows: list[Row]) -> list[str]:
        extras = [extra for extra in self.extras if extra["day"] == day
                  and any(row["arriving"] == extra["arriving"] for row in rows)]
        asked = self.regular | {(extra[train], way): (ticks(extra[way]), extra[way + "_track"], extra[line])
                                for extra in extras for train, way, line in SIDES}
        turns = self.turns | {(extra["arriving"], extra["departing"]) for extra in extras}
        if sorted((row["arriving"], row["departing"]) for row in rows) != sorted(turns):
            return ["the sets do not work the timetable's trains"]
        sets = Counter((row[train], way) for row in rows for train, way, _ in SIDES)
        ran = {(row[train], way, row[way], row[way + "_track"]) for row in rows for train, way, _ in SIDES}
        faults = [] if len(ran) == len(sets) else ["the sets of one train disagree"]
        booked: dict[tuple[str, int], list[tuple[int, set[End]]]] = defaultdict(list)
        for number, row in enumerate(rows):
            faults += self.faults_of_trains(row, asked, day == "base") + self.faults_of_times(row, asked, sets)
            for place, start, end, shared in self.bookings(row):
                for tick in range(start, end):
                    if any(other != number and not shared & theirs for other, theirs in booked[place, tick]):
                        faults.append(f"{row['arriving']} shares {place} at tick {tick}")
                    booked[place, tick].append((number, shared))
        return faults

    def faults_of_trains(self, row: Row, asked: dict[End, tuple[int, str, str]], base: bool) -> list[str]:
        faults = []
        for train, way, line in SIDES:
            time, track, own_line = asked[row[train], way]
            free = not base and (row[train], way) in self.regular
            if not 0 <= ticks(row[way]) - time <= (self.rules["max_delay"] if free else 0) or row[line] != own_line:
                faults.append(f"{row[train]} is off its path")
            uses = ("platform", "through") if row[train] in self.passing else ("platform",)
            if self.use[row[way + "_track"]] not in uses or not (free or row[way + "_track"] == track):
                faults.append(f"{row[train]} is on the wrong track")
        return faults

    def faults_of_times(self, row: Row, asked: dict[End, tuple[int, str, str]], sets: Counter[End]) -> list[str]:
        rules, arrival, departure = self.rules, ticks(row["arrival"]), ticks(row["departure"])
        split = rules["split"] if sets[row["arriving"], "arrival"] > 1 else 0
        couple = rules["couple"] if sets[row["departing"], "departure"] > 1 else 0
        through = row["arriving"] == row["departing"]
        if row["siding"]:
            out, back = ticks(row["out"]), ticks(row["back"])
            sound = (self.use[row["siding"]] == "siding" and not through
                     and out - arrival >= max(rules["after_arrival"], split)
                     and back - out >= rules["shunt_time"] + rules["reverse"]
                     and departure - back >= rules["shunt_time"] + max(rules["before_departure"], couple))
        else:
            planned = asked[row["departing"], "departure"][0] - asked[row["arriving"], "arrival"][0]
            least = max(min(rules["dwell" if through else "turn"], planned), split, couple)
            sound = row["arrival_track"] == row["departure_track"] and departure - arrival >= least
        return [] if sound else [f"{row['arriving']} cannot work {row['departing']} so"]

    def bookings(self, row: Row) -> list[tuple[str, int, int, set[End]]]:
        """Each with the trains whose other sets may share it."""
        run, shunt, gap = self.rules["route_time"], self.rules["shunt_time"], self.rules["track_gap"]
        first, last, siding = row["arrival_track"], row["departure_track"], row["siding"]
        come, go = ticks(row["arrival"]) - run, ticks(row["departure"]) + run
        coming, going = {(row["arriving"], "arrival")}, {(row["departing"], "departure")}
        moves = [(row["from"], first, come, come + run, coming), (last, row["to"], go - run, go, going)]
        stays = [(first, come, go + gap, coming | going)]
        if siding:
            out, back = ticks(row["out"]), ticks(row["back"])
            moves += [(first, siding, out, out + shunt, set()), (siding, last, back, back + shunt, set())]
            stays = [(first, come, out + shunt + gap, coming), (siding, out, back + shunt + gap, set()),
                     (last, back, go + gap, going)]
        return stays + [(junction, start, end, shared) for a, b, start, end, shared in moves
                        for junction in self.routes[a, b]]


def verify(case: Path, folder: Path) -> tuple[list[str], int]:
    """The faults, and how many extras are in the plans."""
    verifier = Verifier(case)
    days: dict[str, list[Row]] = {"base": [], **{extra["day"]: [] for extra in verifier.extras}}
    for row in read_rows(folder / "plan.csv"):
        days[row["day"]].append(row)
    faults = [f"{day}: {fault}" for day, rows in days.items() for fault in verifier.faults_of_day(day, rows)]
    return faults, sum(len(rows) - len(verifier.turns) for rows in days.values())


if __name__ == "__main__":
    found, planned = verify(Path(sys.argv[1]), Path(sys.argv[2]))
    print(*found, f"{len(found)} faults; {planned} extras planned", sep="\n")
    sys.exit(1 if found else 0)
