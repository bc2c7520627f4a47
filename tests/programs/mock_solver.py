"""Does as its instance says: crashes, hangs, or finds the number in it less `--gain`."""
import argparse
import json
import sys
import time
from pathlib import Path

parser = argparse.ArgumentParser()
for name in ("instance", "-o", "--trace"):
    parser.add_argument(name, type=Path)
parser.add_argument("--gain", type=int, default=0)
given, _ = parser.parse_known_args()
order = given.instance.read_text()
if order == "crash":
    print("bad input", file=sys.stderr)
    sys.exit(2)
if order == "hang":
    time.sleep(60)
objective = int(order) - given.gain
given.trace.write_text(f"seconds,work,objective,bound\n0.001,1,,5\n0.002,2,{objective + 10},5\n")
(given.o / "summary.json").write_text(json.dumps({"status": "feasible", "objective": objective, "bound": 5}))
