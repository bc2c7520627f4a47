"""The benchmark harness, on a mock solver and on the real ones."""
import contextlib
import csv
import importlib.util
import io
import json
import shlex
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from program import BIN, ROOT

HARNESS = ROOT / "bench/harness"
MOCK = shlex.join([sys.executable, str(Path(__file__).with_name("mock_solver.py"))])
sys.path.insert(0, str(HARNESS))

from comparison import sign_test  # noqa: E402
from solvers import SOLVERS  # noqa: E402

specification = importlib.util.spec_from_file_location("harness", HARNESS / "__main__.py")
harness = importlib.util.module_from_spec(specification)
specification.loader.exec_module(harness)


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def harness(self, words, status=0):
        text = io.StringIO()
        with (mock.patch("sys.argv", ["harness", *shlex.split(words)]),
              contextlib.redirect_stdout(text), contextlib.redirect_stderr(text)):
            self.assertEqual(harness.main(), status, text.getvalue())
        return text.getvalue()

    def runs(self, folder):
        return json.loads(Path(folder, "results.json").read_text())["runs"]


class Harness(InScratchFolder):
    def run_mock(self, output, instances, more="--seeds 1", status=0):
        Path("in").mkdir(exist_ok=True)
        for name, order in instances.items():
            Path("in", name).write_text(order)
        return self.harness(f"run mock --command {shlex.quote(MOCK)} --instances in -o {output} {more}", status)

    def test_every_instance_limit_and_seed_is_run_and_recorded(self):
        self.run_mock("a", {"<b>": "100", "=1+1": "50"}, "--seeds 1 2 --time-limits 1 2")
        runs = self.runs("a")
        self.assertEqual(len({(run["instance"], run["seed"], run["time_limit"]) for run in runs}), 8)
        self.assertEqual([step["objective"] for step in runs[0]["trace"]], [None, 110, 100])
        with open("a/results.csv") as stream:
            last = list(csv.DictReader(stream))[-1]
        self.assertEqual((last["instance"], last["objective"], last["checked"]), ("'=1+1", "50.0", "False"))
        self.assertTrue(last["commit"] and last["processor"])
        self.assertIn("<b>, limit 2 s", ElementTree.parse("a/plot.svg").getroot().itertext())

    def test_a_crash_a_hang_and_a_rejected_plan_are_not_results(self):
        self.run_mock("a", {"1": "crash", "2": "7"}, "--seeds 1 --checker false", status=1)
        self.assertEqual([run["status"] for run in self.runs("a")], ["error", "rejected"])
        self.assertIn("bad input", self.runs("a")[0]["message"])
        self.run_mock("b", {"3": "hang"}, "--seeds 1 --pattern 3 --time-limits 0.1 --grace 0.1", status=1)
        self.assertEqual(self.runs("b")[0]["status"], "overran")

    def test_two_runs_are_compared_pair_by_pair(self):
        self.run_mock("a", {"x": "100"}, "--seeds 1 2 3")
        self.run_mock("b", {}, "--seeds 1 2 --arguments='--gain 10'")
        text = self.harness("compare a b --plot both.svg")
        for part in ("-10.00 %", "better in 2 runs, equal in 0 and worse in 0", "counterpart: 1"):
            self.assertIn(part, text)
        self.assertEqual(Path("both.svg").read_text().count("<circle"), 5)
        self.assertAlmostEqual(sign_test(9, 1), 22 / 1024)

    def test_mistakes_are_refused(self):
        self.run_mock("a", {"x": "100"})
        self.assertIn("not empty", self.run_mock("a", {}, status=2))
        self.assertIn("holds no instance", self.run_mock("b", {}, "--pattern *.toml", status=2))
        self.assertIn("--build", self.harness("run depot -o b", 2))
        self.assertIn("not a results.json", self.harness("compare a in/x", 2))

    def test_a_generator_repeats_for_a_seed_and_its_solver_alone_takes_the_case(self):
        for name, solver in SOLVERS.items():
            with self.subTest(name):
                contents = []
                for seed in (1, 1, 2):
                    folder = Path(tempfile.mkdtemp(dir="."))
                    case = solver.generate(folder, "case", seed, 1)
                    contents.append({file.name: file.read_bytes() for file in folder.iterdir()})
                self.assertTrue(contents[0] == contents[1] != contents[2])
                self.assertEqual([other for other in SOLVERS.values() if case in other.instances(folder)], [solver])


class Solvers(InScratchFolder):
    def test_each_solver_reads_its_generated_case_and_any_plan_passes_its_check(self):
        for name in SOLVERS:
            with self.subTest(name):
                build = shlex.quote(str(BIN.parent))
                self.harness(f"run {name} --build {build} -o {name} --scales 1 --seeds 1 --time-limits 0.5")
                (run,) = self.runs(name)
                self.assertEqual(run["checked"], run["status"] in ("optimal", "feasible"))


if __name__ == "__main__":
    unittest.main()
