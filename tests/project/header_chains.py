"""Prints the library's headers as a CMake list of chains, such as `a.hpp,b.hpp;c.hpp`, as few as can hold them all.

In a chain each header includes the one before it, directly or not. A file that includes a chain in order therefore
shows each header nothing but what that header asks for. One compilation proves that all of them compile alone.
"""
import re
from functools import cache
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[2] / "include"
HEADERS = sorted(path.relative_to(INCLUDE).as_posix() for path in INCLUDE.rglob("*.hpp"))


@cache
def included_by(header: str) -> frozenset[str]:
    named = re.findall(r'^#include [<"](.+?)[>"]', (INCLUDE / header).read_text("utf-8"), re.MULTILINE)
    direct = frozenset(named).intersection(HEADERS)
    return direct.union(*map(included_by, direct))


def chains() -> list[list[str]]:
    """By a largest matching of headers to successors. Heavy headers choose first, so that chains end on light ones."""
    before: dict[str, str] = {}

    def extend(header: str, tried: set[str]) -> bool:
        for later in HEADERS:
            if header in included_by(later) and later not in tried:
                tried.add(later)
                if later not in before or extend(before[later], tried):
                    before[later] = header
                    return True
        return False

    heaviest_first = sorted(HEADERS, key=lambda header: -len(included_by(header)))
    found = [[header] for header in heaviest_first if not extend(header, set())]
    for chain in found:
        while chain[0] in before:
            chain.insert(0, before[chain[0]])
    return found


if __name__ == "__main__":
    assert sorted(header for chain in chains() for header in chain) == HEADERS
    print(";".join(",".join(chain) for chain in chains()))
