"""The station commands of railopt-yard, as a planner uses them."""
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["RAILOPT_BUILD"])


class Station(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for file in (ROOT / "examples/yard/sample").glob("station*"):
            shutil.copy(file, self.folder)

    def yard(self, words, status=0):
        done = subprocess.run([BUILD / "bin/railopt-yard", *words.split()], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def plan(self):
        self.yard("station station.toml -o out --cases cases.sqlite")
        self.yard("check station.toml out")
        with (self.folder / "out/changes.csv").open(encoding="utf-8-sig") as stream:
            return {(row["day"], row["extra"]): (row["outcome"], row["rule"], row["approval"]) for row in csv.DictReader(stream)}

    def edit(self, name, old, new):
        text = (self.folder / name).read_text("utf-8")
        self.assertTrue(old in text, old)
        (self.folder / name).write_text(text.replace(old, new), "utf-8")

    def test_only_an_approval_makes_a_case_and_later_runs_reuse_it(self):
        self.assertEqual(set(self.plan().values()), {("new", "", "needed")})
        self.assertFalse((self.folder / "cases.sqlite").exists())
        self.assertIn("--by", self.yard("cases approve station.toml out --cases cases.sqlite --all", 2))
        self.yard("cases approve station.toml out --cases cases.sqlite --day 2025-05-03 --by Planner")
        outcomes = self.plan()
        self.assertEqual(outcomes["2025-05-04", "9001"], ("reused", "1", ""))
        self.assertEqual(outcomes["2025-05-04", "9003"], ("reused", "5", ""))
        self.assertEqual(outcomes["2025-05-10", "9105"], ("new", "", "needed"))

    def test_cases_are_listed_shown_exported_imported_and_deleted(self):
        self.plan()
        self.yard("cases approve station.toml out --cases cases.sqlite --all --by Planner")
        listed = self.yard("cases list cases.sqlite")
        self.assertEqual(len(listed.splitlines()), 3)
        self.assertIn("approved by Planner", self.yard("cases show cases.sqlite 2"))
        self.yard("cases export cases.sqlite cases.csv")
        self.yard("cases import copy.sqlite cases.csv")
        self.assertEqual(self.yard("cases list copy.sqlite"), listed)
        self.yard("cases delete copy.sqlite 2")
        self.assertIn("no case 2", self.yard("cases show copy.sqlite 2", 2))

    def test_check_finds_an_edit_that_breaks_a_plan(self):
        self.plan()
        self.edit("out/plan.csv", "9001,Harbour,09:11:00,3", "9001,Harbour,09:11:00,2")
        self.assertIn("9001 must arrive at 9:11, on track 3", self.yard("check station.toml out", 1))

    def test_an_earlier_base_plan_is_kept(self):
        self.plan()
        shutil.copy(self.folder / "out/plan.csv", self.folder / "base.csv")
        self.edit("base.csv", ",08:09:00,East", ",08:10:00,East")
        self.edit("station.toml", "format = 1", 'format = 1\nbase = "base.csv"')
        self.plan()
        self.assertIn("base,811,Harbour,08:08:00,2,08:10:00,East", (self.folder / "out/plan.csv").read_text("utf-8"))

    def test_an_extra_with_no_plan_gives_a_partial_result(self):
        self.edit("station-extras.csv", "9105,Lake,10:27,3,9106,Lake,10:46,3", "9105,Lake,10:27,3,9106,Lake,10:29,1")
        self.assertIn("9105: no plan", self.yard("station station.toml -o out", 1))
        self.assertEqual(json.loads((self.folder / "out/summary.json").read_text())["status"], "partial")
        self.assertIn("9105", self.yard("check station.toml out", 1))

    def test_names_stay_text(self):
        self.edit("station-extras.csv", "9001", "<script>")
        self.edit("station-extras.csv", "9002", "=1+1")
        self.plan()
        self.assertNotIn("<script>", (self.folder / "out/report.html").read_text("utf-8"))
        self.assertNotIn(",=1+1", (self.folder / "out/plan.csv").read_text("utf-8"))

    def test_bad_input_names_its_place(self):
        for name, old, new, message in [("station-extras.csv", "9105,Lake", "9105,Laek", "station-extras.csv:5"),
                                        ("station-extras.csv", "9003", "901", "another train"),
                                        ("station.toml", "max_delay", "max_dealy", "max_delay"),
                                        ("station.toml", 'departing = "836"', 'departing = "834"', "no train 834 departs")]:
            with self.subTest(new):
                self.setUp()
                self.edit(name, old, new)
                self.assertIn(message, self.yard("station station.toml -o out", 2))

    def test_two_generated_seasons_pass_the_independent_verifier(self):
        sys.path.insert(0, str(ROOT / "bench/station"))
        from seasons import run_seasons
        second = run_seasons(BUILD / "bin/railopt-yard", self.folder, seed=1, scale=1)["second season"]
        self.assertGreaterEqual(second["planned"], 0.98 * second["extras"])


if __name__ == "__main__":
    unittest.main()
