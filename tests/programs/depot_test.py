"""The depot command of railopt-yard, as a planner uses it."""
import unittest

from program import ProgramTest


class Depot(ProgramTest):
    program = "yard"

    def yard(self, words, status=0):
        return self.call(*words.split(), status=status)

    def test_the_sample_is_proved_and_check_finds_an_edit_that_breaks_it(self):
        self.yard("depot depot.toml -o out --mps depot.mps")
        summary = self.summary("out")
        self.assertEqual((summary["status"], summary["objective"], summary["bound"]), ("optimal", 24, 24))
        self.assertEqual(sum(row["activity"] == "shunt" for row in self.rows("out/plan.csv")), 24)
        self.assertTrue(self.text("depot.mps").endswith("ENDATA\n"))
        self.assertIn("24 shunts", self.yard("check depot.toml out"))
        self.edit("out/plan.csv", "105,job,", "105,stay,")
        self.assertIn("105 inspection is not done", self.yard("check depot.toml out", 1))

    def test_a_plan_is_its_own_best_base(self):
        self.yard("depot depot.toml -o first")
        self.edit("depot.toml", "format = 1", 'format = 1\nbase = "first/plan.csv"\nweights = { change = 5 }')
        self.yard("depot depot.toml -o second --seed 2")
        self.assertEqual(self.summary("second")["changes"], 0)

    def test_a_job_that_does_not_fit_is_dropped_with_its_cause(self):
        self.edit("depot.toml", 'length = "2:00"', 'length = "6:00"')
        self.assertIn("while the fitters are at work", self.yard("depot depot.toml -o out --quiet", 1))
        summary = self.summary("out")
        self.assertEqual((summary["status"], summary["dropped_jobs"]), ("infeasible", ["105 inspection"]))
        self.assertIn("Why not everything fits", self.text("out/report.html"))

    def test_a_bad_window_is_refused(self):
        self.assertIn("such as 1:00", self.yard("depot depot.toml -o out --shunt-window soon", 2))


if __name__ == "__main__":
    unittest.main()
