"""Includes point one way only, and each outside library stays in the part of railopt that may need it."""
import re
import unittest
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[2] / "include"
APPLICATIONS = {"crew", "train", "yard"}
FILES = {"io", "report"}
SOLVER = re.compile(r"coin/|Clp|Cbc|Cgl|Osi|Coin|glpk")
FILE_LIBRARY = re.compile(r"toml|nlohmann/|fmt/|zip\.h|sqlite|iconv|filesystem$|fstream$")
NEVER = re.compile(r"CLI/|httplib|iostream$|benchmark/|range/v3/all|.*\.\./")


def level(part: str) -> int:
    """Any folder not named here is a generic component."""
    return 0 if part == "core" else 2 if part == "rail" else 3 if part in APPLICATIONS else 4 if part in FILES else 1


def objection(header: str, included: str) -> str | None:
    part = header.split("/")[1]
    if included.startswith("railopt/"):
        other = included.split("/")[1]
        if level(other) > level(part):
            return "a later layer"
        if part != other and {part, other} <= APPLICATIONS:
            return "another application"
        if included.startswith("railopt/colgen/lp/") and not header.startswith("railopt/colgen/lp/"):
            return "one solver's policy"
    elif SOLVER.match(included) and not header.startswith("railopt/colgen/lp/"):
        return "a solver"
    elif FILE_LIBRARY.match(included) and part not in FILES:
        return "a file library"
    elif NEVER.match(included):
        return "something that only programs may use"
    return None


class Layering(unittest.TestCase):
    def test_the_rules_tell_right_from_wrong(self):
        self.assertIsNone(objection("railopt/crew/a.hpp", "railopt/labeling/b.hpp"))
        for header, included in [("pert", "railopt/rail/time.hpp"), ("crew", "railopt/yard/layout.hpp"),
                                 ("crew", "railopt/colgen/lp/clp.hpp"), ("colgen", "ClpSimplex.hpp"),
                                 ("train", "nlohmann/json.hpp"), ("io", "httplib.h")]:
            self.assertIsNotNone(objection(f"railopt/{header}/a.hpp", included))

    def test_every_header_keeps_them(self):
        headers = sorted(INCLUDE.rglob("*.hpp"))
        self.assertTrue(headers)
        faults = []
        for path in headers:
            header = path.relative_to(INCLUDE).as_posix()
            for included in re.findall(r'^\s*#\s*include\s*[<"](.+?)[>"]', path.read_text("utf-8"), re.MULTILINE):
                if cause := objection(header, included):
                    faults.append(f"{header} includes {included}, which is {cause}")
        self.assertFalse(faults, "\n" + "\n".join(faults))


if __name__ == "__main__":
    unittest.main()
