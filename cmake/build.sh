#!/usr/bin/env bash
# Installs what is missing, builds the three programs into build/bin/, and plans a sample. Arguments go to CMake.
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}"
configure build "$@"
# Each program is one long job, so on two cores the third would run alone. Three at once need the memory.
jobs=$CMAKE_BUILD_PARALLEL_LEVEL
if ((jobs == 2 && $(awk '/^MemAvailable/ { print $2 }' /proc/meminfo) > 10 * 1024 * 1024)); then jobs=3; fi
cmake --build build --parallel "$jobs" --target railopt-crew railopt-train railopt-yard
build/bin/railopt-crew schedule examples/crew/sample/schedule.toml -o build/sample --time-limit 5
