#!/usr/bin/env bash
# Installs what is missing, builds the three programs into build/bin/, and plans a sample. Arguments go to CMake.
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}"
configure build "$@"
cmake --build build --target railopt-crew railopt-train railopt-yard
build/bin/railopt-crew schedule examples/crew/sample/schedule.toml -o build/sample --time-limit 5
