"""Where, and with what, a benchmark ran."""

import os
import platform
import re
import subprocess
from datetime import UTC, datetime
from pathlib import Path


def _first_line(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.partition("\n")[0]
    except (OSError, subprocess.CalledProcessError):
        return ""


def _entry(file: Path, name: str) -> str:
    """From a file of `name : value` or `name:TYPE=value` lines."""
    found = file.is_file() and re.search(rf"^{name}\s*:(?:\w+=)? *(.*)", file.read_text(errors="replace"), re.MULTILINE)
    return found[1] if found else ""


def _commit(source: str) -> str:
    return _first_line("git", "-C", source, "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty")


def describe(build: Path) -> dict[str, str]:
    """The commit is that of the sources that the build folder was made from, as they are now."""
    cache = build / "CMakeCache.txt"
    compiler = _entry(cache, "CMAKE_CXX_COMPILER")
    return {
        "commit": _commit(_entry(cache, "CMAKE_HOME_DIRECTORY") or ".") or "unknown",
        "compiler": compiler and _first_line(compiler, "--version"),
        "build_type": _entry(cache, "CMAKE_BUILD_TYPE"),
        "processor": _entry(Path("/proc/cpuinfo"), "model name") or platform.machine(),
        "cores": str(os.cpu_count()),
        "memory": f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GiB",
        "system": platform.platform(),
        "load": f"{os.getloadavg()[0]:.2f}",
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
    }
