#!/usr/bin/env python3
"""Plans two seasons of extras at a made-up station. All plans of the first are approved, and serve the second."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "harness"))

from generators.station import write_seasons  # noqa: E402
from verify import verify  # noqa: E402

Summary = dict[str, Any]


def plan(program: Path, case: Path, cases: Path, output: Path, method: str) -> Summary:
    command = [program, "station", case, "-o", output, "--cases", cases, "--method", method, "--threads", "1",
               "--quiet"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    faults, planned = verify(case, output)
    if faults:
        sys.exit(f"{case.name}: {len(faults)} faults, first {faults[0]}")
    return json.loads((output / "summary.json").read_text()) | {"planned": planned}


def row(label: str, runs: list[Summary]) -> str:
    planned, extras, changes = (sum(run[key] for run in runs) for key in ("planned", "extras", "changes"))
    rules = [sum(run["by_rule"][rule] for run in runs) for rule in range(8)]
    outcomes = [sum(run["by_outcome"][name] for run in runs) for name in ("repaired", "new", "unchanged")]
    cells = [label, f"{planned} of {extras}", f"{100 * planned / extras:.1f} %", *rules, *outcomes,
             f"{changes / max(planned, 1):.2f}",
             f"{1000 * max(run['slowest_extra_seconds'] for run in runs):.0f}",
             f"{1000 * max(run['base_seconds'] for run in runs):.0f}"]
    return "| " + " | ".join(map(str, cells)) + " |"


def run_seasons(program: Path, folder: Path, seed: int, scale: int) -> dict[str, Summary]:
    first, second = write_seasons(folder, f"seed{seed}", seed, scale)
    cases = folder / f"seed{seed}.sqlite"
    cases.unlink(missing_ok=True)
    runs = {"first season": plan(program, first, cases, first.with_suffix(""), "standard")}
    subprocess.run([program, "cases", "approve", first, first.with_suffix(""), "--cases", cases, "--all", "--by",
                    "the benchmark", "--quiet"], check=True)
    runs["second season"] = plan(program, second, cases, second.with_suffix(""), "standard")
    runs["second season, patent's method"] = plan(program, second, cases, folder / f"seed{seed}-paper", "paper")
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder (default: build)")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5], help="a station for each")
    parser.add_argument("--scale", type=int, default=1, help="groups of 8 tracks and 400 trains")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the cases and plans")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        results = {seed: run_seasons(given.build / "bin" / "railopt-yard", folder, seed, given.scale)
                   for seed in given.seeds}

    header = ["Run", "Planned", "Share", *(f"Rule {rule}" for rule in range(1, 9)), "Of these, repaired",
              "Fresh search", "No change",
              "Changes each", "Slowest extra, ms", "Base plan, ms"]
    print("The data is made up. Every plan passed verify.py.\n")
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for seed, runs in results.items():
        print(row(f"seed {seed}, second season", [runs["second season"]]))
    for label in results[given.seeds[0]]:
        print(row(f"all seeds, {label}", [runs[label] for runs in results.values()]))
    bases = [runs["second season"] for runs in results.values()]
    print("\nShunts in the base plan (bound):", ", ".join(f"{run['shunts']} ({run['bound']:g})" for run in bases))


if __name__ == "__main__":
    main()
