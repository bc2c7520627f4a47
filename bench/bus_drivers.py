"""Runs example-bus_drivers on the public instances, and sets its costs and bounds beside the published ones.

See docs/performance.md#bus-drivers.
"""

import argparse
import csv
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent / "harness"))

from results import Run  # noqa: E402
from runner import execute  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="NAME.json files, and best-known.csv: instance,legs,best,hour_mean")
    parser.add_argument("--seconds", type=float, default=60, help="for each instance")
    parser.add_argument("--legs", type=int, nargs=2, default=[0, 5000], metavar=("LEAST", "MOST"))
    parser.add_argument("--checker", action="append", default=[], help="run as CHECKER INSTANCE SOLUTION")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a folder for the solutions")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    given = parser.parse_args()

    with (given.data / "best-known.csv").open(newline="", encoding="utf-8-sig") as stream:
        rows = [row for row in csv.DictReader(stream) if given.legs[0] <= int(row["legs"]) <= given.legs[1]]
    print("| Instance | Legs | Record | Cost | Over the record | Over the mean | Bound | Under the record | MB |")
    print("|---" + "|--:" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for row in rows:
            instance, solution = given.data / f"{row['instance']}.json", folder / f"{row['instance']}.txt"
            run = Run(row["instance"], 1, given.seconds)
            command = [str(given.build / "bin" / "example-bus_drivers"), str(instance), str(given.seconds)]
            if execute(command, solution, 1.1 * given.seconds + 5, run) != 0:
                sys.exit(f"{row['instance']} was not solved in time: {solution.read_text('utf-8')}")
            for checker in given.checker:
                subprocess.run([*shlex.split(checker), instance, solution], check=True, stdout=sys.stderr)
            cost, bound = map(int, solution.read_text("utf-8").split()[-3::2])
            record = int(row["best"])
            print(f"| {row['instance']} | {row['legs']} | {record:,} | {cost:,} | {100 * (cost / record - 1):.2f} % |",
                  f"{100 * (cost / float(row['hour_mean']) - 1):.2f} % | {bound:,} |",
                  f"{100 * (1 - bound / record):.2f} % | {run.peak_megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
