"""railopt-train reschedule, as a dispatcher runs it."""
import unittest

from program import ProgramTest


class Reschedule(ProgramTest):
    program = "train"

    def test_the_sample_is_improved_and_passes_its_check(self):
        self.call("reschedule", "reschedule.toml", "-o", "out", "--work-limit", "3000", "--threads", "1")
        summary = self.summary("out")
        self.assertLess(summary["objective"], summary["no_action"] / 2)
        self.assertEqual(len(self.rows("out/changes.csv")), summary["changes"])
        self.assertEqual(len(self.rows("out/planned.csv")), len(self.rows("timetable.csv")))
        self.assertIn(f"claims {summary['objective']:g},", self.call("check", "reschedule.toml", "out"))

    def test_the_plan_itself_fails_the_check(self):
        self.assertIn("L109 ignores its incident", self.call("check", "reschedule.toml", ".", status=1))

    def test_a_plan_that_breaks_its_own_rules_is_bad_input(self):
        self.edit("timetable.csv", "X301,Millford,6:12:30,6:13:30,2", "X301,Millford,6:12:30,6:13:30,1")
        self.assertIn("L101 and X301", self.call("reschedule", "reschedule.toml", "-o", "out", status=2))


if __name__ == "__main__":
    unittest.main()
