#!/bin/sh
# A release build in build/, without the tests. Arguments go to `cmake --build`.
set -eu
cd "$(dirname "$0")/.."

. scripts/cmake-helpers.sh
set_up build
configure build TXIKI_BUILD_TESTS=OFF
cmake --build build "$@"
