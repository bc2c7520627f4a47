"""The station commands of railopt-yard, as a planner uses them."""
import shutil
import sys
import unittest

from program import BIN, ROOT, ProgramTest

sys.path.insert(0, str(ROOT / "bench/station"))

from seasons import run_seasons  # noqa: E402
from verify import verify  # noqa: E402


class Station(ProgramTest):
    program = "yard"

    def yard(self, words, status=0):
        return self.call(*words.split(), status=status)

    def plan(self):
        self.yard("station station.toml -o out --cases cases.sqlite")
        self.yard("check station.toml out")
        return {(row["day"], row["extra"]): (row["outcome"], row["rule"], row["approval"])
                for row in self.rows("out/changes.csv")}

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

    def test_dates_that_a_spreadsheet_has_rewritten_are_read_unless_they_fit_two_days(self):
        approve = "cases approve station.toml out --cases cases.sqlite --day 2025-05-03 --by Planner"
        self.plan()
        self.edit("out/changes.csv", "2025-05-03", "5/3/2025")
        self.edit("out/plan.csv", "2025-05-03", "03/05/2025")
        self.assertIn("1 case added", self.yard(approve))
        self.edit("station-extras.csv", "2025-05-10", "2025-03-05")
        self.assertIn("could be 2025-03-05 or 2025-05-03", self.yard(approve, 2))

    def test_the_case_file_sets_the_order_of_rules_conflict_trains_and_fixed_trains(self):
        self.plan()
        self.yard("cases approve station.toml out --cases cases.sqlite --day 2025-05-03 --by Planner")
        self.edit("station.toml", "[rules]", "[retrieval]\nrules = [3, 2]\n[rules]")
        self.assertEqual(self.plan()["2025-05-04", "9001"], ("reused", "3", ""))
        self.edit("station.toml", "[rules]", '[[train]]\nname = "9001"\ntrack_conflicts = []\n[rules]')
        self.assertEqual(self.plan()["2025-05-04", "9001"], ("reused", "2", ""))
        self.edit("station.toml", "[rules]", '[[train]]\nname = "921"\nfixed = true\n[rules]')
        self.assertEqual(self.plan()["2025-05-04", "9001"], ("new", "", "needed"))
        self.assertIn("case 1 skipped: 921 may not be changed", self.text("out/changes.csv"))

    def test_a_train_without_a_track_takes_a_platform_of_its_class_that_has_its_routes(self):
        (self.folder / "t.csv").write_text("train,station,arrival,departure,class\n"
                                           "1,A,,8:00,L\n1,B,8:10,8:11,L\n1,C,8:20,,L\n"
                                           "2,C,,8:00,L\n2,B,8:10,8:11,L\n2,A,8:20,,L\n")
        (self.folder / "t.toml").write_text("""
            format = 1
            station = "B"
            timetable = { csv = "t.csv" }
            track = [{ name = "up", classes = ["L"] }, { name = "down", classes = ["L"] },
                     { name = "A", use = "up" }, { name = "C", use = "down" }]
            route = [{ from = "A", to = "down", one_way = true }, { from = "down", to = "C", one_way = true },
                     { from = "C", to = "up", one_way = true }, { from = "up", to = "A", one_way = true }]""")
        self.yard("station t.toml -o out")
        tracks = {row["arriving"]: row["arrival_track"] for row in self.rows("out/plan.csv")}
        self.assertEqual(tracks, {"1": "down", "2": "up"})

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
        self.assertIn("base,811,Harbour,08:08:00,2,08:10:00,East", self.text("out/plan.csv"))

    def test_an_extra_with_no_plan_gives_a_partial_result(self):
        self.edit("station-extras.csv", "9105,Lake,10:27,3,9106,Lake,10:46,3", "9105,Lake,10:27,3,9106,Lake,10:29,1")
        self.assertIn("9105: no plan", self.yard("station station.toml -o out", 1))
        self.assertEqual(self.summary("out")["status"], "partial")
        self.assertIn("9105", self.yard("check station.toml out", 1))

    def test_names_stay_text(self):
        self.edit("station-extras.csv", "9001", "<script>")
        self.edit("station-extras.csv", "9002", "=1+1")
        self.plan()
        self.assertNotIn("<script>", self.text("out/report.html"))
        self.assertNotIn(",=1+1", self.text("out/plan.csv"))

    def test_bad_input_names_its_place(self):
        for name, old, new, message in [("station-extras.csv", "9105,Lake", "9105,Laek", "station-extras.csv:5"),
                                        ("station-extras.csv", "9003", "901", "another train"),
                                        ("station.toml", "max_delay", "max_dealy", "max_delay"),
                                        ("station.toml", 'departing = "836"', 'departing = "834"',
                                         "no train 834 departs")]:
            with self.subTest(new):
                self.setUp()
                self.edit(name, old, new)
                self.assertIn(message, self.yard("station station.toml -o out", 2))

    def test_two_generated_seasons_pass_the_independent_verifier(self):
        second = run_seasons(BIN / "railopt-yard", self.folder, seed=1, scale=1)["second season"]
        self.assertGreaterEqual(second["planned"], 0.98 * second["extras"])
        self.edit("seed1-season2/plan.csv", ":00,8,", ":00,9,")
        self.assertTrue(verify(self.folder / "seed1-season2.toml", self.folder / "seed1-season2")[0])


if __name__ == "__main__":
    unittest.main()
