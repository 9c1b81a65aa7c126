#!/bin/sh
# Lint, type checks and the native tests. Arguments go to ctest, so `-L url` runs one subject.
set -eu
cd "$(dirname "$0")/.."

. scripts/cmake-helpers.sh
set_up build test
configure build TXIKI_BUILD_TESTS=ON TXIKI_DEEP_TESTS=OFF TXIKI_WERROR=ON
cmake --build build
exec ctest --test-dir build --output-on-failure --no-tests=error "$@"
