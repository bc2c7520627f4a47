"""Prints a doctest filter for those test cases of the given sources that mention threads, or else nothing."""
import re
import sys
from pathlib import Path

cases = [case for source in sys.argv[1:] for case in Path(source).read_text("utf-8").split("\nTEST_CASE")[1:]]
names = [re.search(r'"([^"\\]*)', case)[1] for case in cases if "thread" in case]
print(",".join(re.sub(r"[^\w ]", "*", name) + "*" for name in names))
