"""What a benchmark found, and its files."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path


@dataclass(frozen=True)
class Step:
    seconds: float
    objective: float | None
    bound: float | None


@dataclass
class Run:
    instance: str
    seed: int
    time_limit: float
    status: str = "error"  # the solver's own; or "error", "overran", or "rejected" by a checker
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_megabytes: float = 0.0
    checked: bool = False
    message: str = ""
    trace: list[Step] = field(default_factory=list)

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "feasible") and self.objective is not None

    @property
    def failed(self) -> bool:
        return self.status in ("error", "overran", "rejected")


@dataclass
class Results:
    context: dict[str, str]  # the label, command, machine and commit
    runs: list[Run] = field(default_factory=list)

    def save(self, folder: Path) -> None:
        write_text(folder / "results.json", json.dumps(asdict(self), indent=1) + "\n")
        names = [column.name for column in fields(Run) if column.name != "trace"]
        _write_csv(folder / "results.csv", [*names, *self.context],
                   ([*(getattr(run, name) for name in names), *self.context.values()] for run in self.runs))
        _write_csv(folder / "traces.csv", ["instance", "seed", "time_limit", "seconds", "objective", "bound"],
                   ([run.instance, run.seed, run.time_limit, step.seconds, step.objective, step.bound]
                    for run in self.runs for step in run.trace))

    @staticmethod
    def load(path: Path) -> "Results":
        file = path / "results.json" if path.is_dir() else path
        try:
            stored = json.loads(file.read_bytes())
            runs = [Run(**run | {"trace": [Step(**step) for step in run["trace"]]}) for run in stored["runs"]]
            return Results({"label": file.parent.name} | stored["context"], runs)
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{file} is not a results.json of this harness ({error!r})") from error


def write_text(file: Path, text: str) -> None:
    """All or nothing, so that an interrupted benchmark keeps its finished runs."""
    draft = file.with_name(file.name + ".part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(file)


def _write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    def as_text(cell: object) -> object:
        """A spreadsheet would take these for formulas."""
        return "'" + cell if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([as_text(cell) for cell in row] for row in rows)])
    write_text(file, text.getvalue())
