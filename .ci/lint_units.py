"""Prints the translation units of a build folder for clang-tidy, the largest first, each followed by a zero byte.

Fails if some C++ file of the project is in none of them, since clang-tidy would never see it.
"""
import json
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = [ROOT / name for name in ("include", "examples", "tests", "bench")]


def files_of(unit: Path) -> set[Path]:
    """With those of the project that it includes."""
    found = {unit}
    unread = [unit]
    while unread:
        path = unread.pop()
        for name in re.findall(r'^#include [<"](.+?)[>"]', path.read_text("utf-8"), re.MULTILINE):
            candidates = ((folder / name).resolve() for folder in (*path.parents[:2], *FOLDERS))
            included = next((candidate for candidate in candidates if candidate.is_file()), None)
            if included and included not in found:
                found.add(included)
                unread.append(included)
    return found


def main(build: Path) -> None:
    commands = json.loads((build / "compile_commands.json").read_text("utf-8"))
    units = {entry["file"]: files_of(Path(entry["file"]).resolve()) for entry in commands}
    code = {path for folder in FOLDERS for path in folder.rglob("*.[ch]pp") if "node_modules" not in path.parts}
    if missed := code.difference(*units.values()):
        sys.exit("No program or test uses these:\n" + "\n".join(sorted(map(str, missed))))
    for unit in sorted(units, key=lambda each: -len(units[each])):
        print(unit, end="\0")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
