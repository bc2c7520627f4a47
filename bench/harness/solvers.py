"""The solvers that the harness knows by name."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from generators import crew, depot, displib, station, train


@dataclass(frozen=True)
class Solver:
    program: str
    command: str
    keys: set[str] | None  # a TOML file with all of these is one of its cases; None if its cases are JSON files
    generate: Callable[[Path, str, int, int], Path]

    def instances(self, folder: Path) -> list[Path]:
        if self.keys is None:
            return sorted(folder.glob("*.json"))
        return sorted(file for file in folder.glob("*.toml") if _may_have(file, self.keys))


def _may_have(file: Path, keys: set[str]) -> bool:
    """A file that cannot be read here is still run, so that the solver reads it or says what is wrong."""
    try:
        return keys <= tomllib.loads(file.read_text(encoding="utf-8-sig")).keys()
    except ValueError:
        return True


SOLVERS = {
    "crew-schedule": Solver("railopt-crew", "schedule", {"timetable", "depot"}, crew.write_schedule),
    "crew-reschedule": Solver("railopt-crew", "reschedule", {"revised"}, crew.write_reschedule),
    "train-reschedule": Solver("railopt-train", "reschedule", {"now"}, train.write),
    "displib": Solver("railopt-train", "displib", None, displib.write),
    "depot": Solver("railopt-yard", "depot", {"set"}, depot.write),
    "station": Solver("railopt-yard", "station", {"station", "track"}, station.write),
}
