#!/usr/bin/env bash
# Installs what is missing, builds everything into build/, and runs the tests. Arguments go to CMake.
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}"
configure build "$@"
cmake --build build
ctest --test-dir build --output-on-failure --no-tests=error
