#!/bin/sh
# A release build in build/, without the tests. Arguments go to `cmake --build`.
set -eu
cd "$(dirname "$0")/.."

sh scripts/setup.sh build
. scripts/cmake-environment.sh
cmake -B build -DCMAKE_BUILD_TYPE=Release -DTXIKI_BUILD_TESTS=OFF
cmake --build build "$@"
