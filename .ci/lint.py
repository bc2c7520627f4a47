"""Runs clang-tidy over all of the project's C++, with the flags of a configured build folder: lint.py FOLDER

Nearly all of clang-tidy's time goes into headers, once for each translation unit. So targets that share many headers
are checked as one unit, each target's sources in a namespace of their own.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = [ROOT / name for name in ("include", "examples", "tests", "bench")]
UNITS = 4


@dataclass
class Target:
    unit: Path
    flags: list[str]
    sources: list[Path]
    files: set[Path]  # the sources, and all of the project's that they include

    def can_share(self) -> bool:
        return not any(re.search(r"^#define", source.read_text("utf-8"), re.MULTILINE) for source in self.sources)


def includes(path: Path) -> list[Path | str]:
    """The project's files by their paths, and others by their names."""
    found = []
    for name in re.findall(r'^#include [<"](.+?)[>"]', path.read_text("utf-8"), re.MULTILINE):
        candidates = ((folder / name).resolve() for folder in (*path.parents[:2], *FOLDERS))
        found.append(next((candidate for candidate in candidates if candidate.is_file()), name))
    return found


def read_target(entry: dict[str, str]) -> Target:
    unit = Path(entry["file"]).resolve()
    sources = [Path(path) for path in includes(unit)] if "Unity" in unit.parts else [unit]
    files = list(sources)
    for path in files:
        files += [each for each in dict.fromkeys(includes(path)) if isinstance(each, Path) and each not in files]
    words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
    return Target(unit, [word for word in words if word.startswith(("-I", "-isystem", "-D"))], sources, set(files))


def grouped(targets: list[Target]) -> list[list[Target]]:
    """The largest targets each start a group, and each other joins the one with which it has most in common."""
    sharing = sorted(filter(Target.can_share, targets), key=lambda target: -len(target.files))
    groups = [[target] for target in sharing[:UNITS]]
    for target in sharing[UNITS:]:
        max(groups, key=lambda group: (len(target.files & files_of(group)), -len(group))).append(target)
    return groups + [[target] for target in targets if not target.can_share()]


def files_of(targets: list[Target]) -> set[Path]:
    return set().union(*(target.files for target in targets))


def namespaces(path: Path) -> set[str]:
    return set(re.findall(r"^namespace (\w+)", path.read_text("utf-8"), re.MULTILINE))


def joint_unit(group: list[Target]) -> Path:
    sources = [source for target in group for source in target.sources]
    lines = [f"#include <{header}>" for source in sources for header in includes(source)]
    for number, target in enumerate(group):
        shared = set().union(*map(namespaces, target.files.difference(sources)))
        for source in target.sources:
            line = f"#include <{source}>"
            # One that adds to a header's namespace cannot be moved out of it.
            lines += [line] if namespaces(source) & shared else [f"namespace target_{number} {{", line, "}"]
    unit = group[0].unit.with_name("lint.cxx")
    unit.write_text("\n".join(lines) + "\n", "utf-8")
    return unit


def lint(group: list[Target]) -> bool:
    unit = joint_unit(group) if len(group) > 1 else group[0].unit
    flags = dict.fromkeys(flag for target in group for flag in target.flags)
    done = subprocess.run(["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit, "--", "-std=c++20",
                           *flags, "-UNDEBUG", "-Wno-return-type"], capture_output=True, text=True, check=False)
    if len(group) > 1 and (clash := re.search(r"/.*clang-diagnostic-error.*", done.stdout)):
        print(f"These targets do not compile as one, so each is checked alone, which is slow:\n{clash[0]}", flush=True)
        return all([lint([target]) for target in group])
    if done.returncode != 0:
        print(done.stdout, done.stderr, flush=True)
    return done.returncode == 0


def main(build: Path) -> None:
    targets = [read_target(entry) for entry in json.loads((build / "compile_commands.json").read_text("utf-8"))]
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", 1))) as pool:
        clean = list(pool.map(lint, grouped(targets)))
    code = {path for folder in FOLDERS for path in folder.rglob("*.[ch]pp") if "node_modules" not in path.parts}
    if unused := code - files_of(targets):
        sys.exit("No target uses these, so they were not checked:\n" + "\n".join(sorted(map(str, unused))))
    if not all(clean):
        sys.exit("clang-tidy has found faults.")
    print(f"clang-tidy finds nothing in {len(code)} files.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
