#!/bin/sh
# Lint, type checks and every test; then the tests again under AddressSanitizer and UndefinedBehaviorSanitizer.
set -eu
cd "$(dirname "$0")/.."

sh scripts/setup.sh build test
. scripts/cmake-environment.sh

build_and_test() {
  folder=$1
  shift
  cmake -B "$folder" -DCMAKE_BUILD_TYPE=Release -DTXIKI_BUILD_TESTS=ON -DTXIKI_WERROR=ON "$@"
  cmake --build "$folder"
  ctest --test-dir "$folder" --output-on-failure --no-tests=error
}

build_and_test build
build_and_test build/sanitized -DTXIKI_SANITIZE=address,undefined
