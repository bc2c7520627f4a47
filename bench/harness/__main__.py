"""Runs a solver over instances, seeds and time limits, and compares such runs. See docs/benchmarking.md."""

import argparse
import math
import shlex
import shutil
import sys
from itertools import product
from pathlib import Path

import machine
from comparison import compare
from plot import plot
from results import Results, write_text
from runner import Setup, run_once
from solvers import SOLVERS


def positive_seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def positive_count(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def generate(given: argparse.Namespace, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    return [SOLVERS[given.solver].generate(folder, f"{given.solver}-x{scale}-{number}", number, scale)
            for scale, number in product(dict.fromkeys(given.scales), range(1, given.count + 1))]


def find_instances(given: argparse.Namespace) -> list[Path]:
    files: list[Path] = []
    for path in given.instances:
        if path.is_file():
            found = [path]
        elif given.pattern or given.solver not in SOLVERS:
            found = sorted(file for file in path.glob(given.pattern or "*") if file.is_file())
        else:
            found = SOLVERS[given.solver].instances(path)
        if not found:
            raise ValueError(f"{path} holds no instance for {given.solver}")
        files += found
    if len({file.stem for file in files}) < len(files):
        raise ValueError("two instances have the same name: rename one, or choose among the files with --pattern")
    return files


def make_setup(given: argparse.Namespace) -> Setup:
    command = shlex.split(given.command or "")
    checkers = [shlex.split(checker) for checker in given.checker]
    if solver := SOLVERS.get(given.solver):
        program = str(given.build / "bin" / solver.program)
        command = command or [program, solver.command]
        checkers.insert(0, [program, "check"])
    elif not command or not given.instances:
        raise ValueError(f"{given.solver} is none of {', '.join(SOLVERS)}, so it needs --command and --instances")
    for words in (command, *checkers):
        if not words or not shutil.which(words[0]):
            raise ValueError(f"cannot run '{shlex.join(words)}': build it, or name the build folder with --build")
    return Setup(command, ["--threads", str(given.threads), *shlex.split(given.arguments)], checkers, given.grace)


def run_command(given: argparse.Namespace) -> int:
    setup, instances = make_setup(given), find_instances(given)
    if given.output.exists() and any(given.output.iterdir()):
        raise ValueError(f"{given.output} is not empty: name a new folder, so that no result is overwritten")
    instances = instances or generate(given, given.output / "instances")
    results = Results({"label": given.label or given.output.resolve().name, "solver": given.solver,
                       "command": shlex.join(setup.command + setup.arguments), "threads": str(given.threads),
                       **machine.describe(given.build)})
    for instance, limit, seed in product(instances, dict.fromkeys(given.time_limits), dict.fromkeys(given.seeds)):
        run = run_once(setup, instance, seed, limit, given.output / "runs" / f"{instance.stem}-{limit:g}s-seed{seed}")
        results.runs.append(run)
        results.save(given.output)
        write_text(given.output / "plot.svg", plot([results]))
        figures = "".join(f", {name} {value:.8g}"
                          for name, value in (("objective", run.objective), ("bound", run.bound))
                          if value is not None)
        outcome = f"{run.status}{figures}, {run.seconds:.2f} s {run.message}".strip()
        print(f"{run.instance}, limit {limit:g} s, seed {seed}: {outcome}", flush=True)
    print(f"Results: {given.output}")
    return 1 if any(run.failed for run in results.runs) else 0


def generate_command(given: argparse.Namespace) -> int:
    print(*generate(given, given.output), sep="\n")
    return 0


def compare_command(given: argparse.Namespace) -> int:
    both = [Results.load(given.first), Results.load(given.second)]
    print(compare(*both))
    if given.plot:
        write_text(given.plot, plot(both))
    return 0


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 bench/harness", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    sizes = argparse.ArgumentParser(add_help=False)
    sizes.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    sizes.add_argument("--scales", type=positive_count, nargs="+", default=[1, 10], metavar="N",
                       help="of generated instances, in times the usual size (default: 1 10)")
    sizes.add_argument("--count", type=positive_count, default=1, metavar="N",
                       help="generated instances of each scale (default: 1)")

    run = commands.add_parser("run", parents=[sizes], help="run a solver, and write its results, traces and plot")
    run.set_defaults(act=run_command)
    run.add_argument("solver", help=f"{', '.join(SOLVERS)}; or any name, with --command")
    run.add_argument("--instances", type=Path, nargs="+", default=[], metavar="PATH",
                     help="files or folders (default: generated)")
    run.add_argument("--pattern", help="which files of a folder, such as 'line-*.toml' (default: the solver's cases)")
    run.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], metavar="N", help="default: 1 2 3")
    run.add_argument("--time-limits", type=positive_seconds, nargs="+", default=[10.0], metavar="SECONDS",
                     help="default: 10")
    run.add_argument("--threads", type=positive_count, default=1, metavar="N", help="default: 1")
    run.add_argument("--arguments", default="", metavar="WORDS",
                     help="for the solver, as in --arguments='--method paper'")
    run.add_argument("--command", metavar="WORDS", help="a program of your own, in place of the solver's")
    run.add_argument("--checker", action="append", default=[], metavar="WORDS", help="a further check of each plan")
    run.add_argument("--grace", type=positive_seconds, default=10.0, metavar="SECONDS",
                     help="a run is killed this long after twice its limit (default: 10)")
    run.add_argument("--build", type=Path, default=Path("build"), metavar="DIR", help="default: build")
    run.add_argument("--label", help="for plots and comparisons (default: the output folder's name)")

    made = commands.add_parser("generate", parents=[sizes], help="write seeded instances")
    made.set_defaults(act=generate_command)
    made.add_argument("solver", choices=SOLVERS)

    versus = commands.add_parser("compare", help="compare two runs, as a Markdown table")
    versus.set_defaults(act=compare_command)
    versus.add_argument("first", type=Path, metavar="A", help="an output folder, or its results.json")
    versus.add_argument("second", type=Path, metavar="B")
    versus.add_argument("--plot", type=Path, metavar="FILE.svg", help="also draw the traces of both")
    return parser


def main() -> int:
    given = make_parser().parse_args()
    try:
        return int(given.act(given))
    except (OSError, ValueError) as error:
        print(f"harness: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("harness: interrupted; finished runs are kept", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
