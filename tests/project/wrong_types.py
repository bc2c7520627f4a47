"""Runs the command that builds wrong_types.cpp with its wrong types, and reads what the compiler says of each call."""
import re
import subprocess
import sys
import unittest
from pathlib import Path

SOURCE = Path(__file__).with_suffix(".cpp")


class WrongTypes(unittest.TestCase):
    def test_each_is_refused_at_the_call_with_the_name_of_its_concept(self):
        build = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
        # The compiler quotes the call's own line, where the name stands in a comment.
        said = re.sub(r"//.*", "", build.stdout)
        parts = re.split(rf"{SOURCE.name}:(\d+):\d+: error:", said)
        errors = list(zip(map(int, parts[1::2]), parts[2::2]))
        calls = [(number, marked[1]) for number, line in enumerate(SOURCE.read_text().splitlines(), 1)
                 if (marked := re.fullmatch(r"using .*; +// (\w+)", line))]
        self.assertTrue(calls)
        for line, concept in calls:
            with self.subTest(concept):
                self.assertIn(concept, "".join(text for at, text in errors if at == line))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
