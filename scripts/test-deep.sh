#!/bin/sh
# The tests that `npm test` leaves out; then all but the linters and packages again, under AddressSanitizer and
# UndefinedBehaviorSanitizer. Arguments go to ctest.
set -eu
cd "$(dirname "$0")/.."

. scripts/cmake-helpers.sh
set_up build test deep
configure build TXIKI_BUILD_TESTS=ON TXIKI_DEEP_TESTS=ON TXIKI_WERROR=ON
configure build/sanitized TXIKI_BUILD_TESTS=ON TXIKI_DEEP_TESTS=ON TXIKI_WERROR=ON TXIKI_SANITIZE=address,undefined

# A selection may have tests in only one of the two trees.
has_run=false
build_and_test() {
  folder=$1
  shift
  if ! ctest --test-dir "$folder" --show-only "$@" | grep -qx 'Total Tests: 0'; then
    cmake --build "$folder"
    ctest --test-dir "$folder" --output-on-failure --no-tests=error "$@"
    has_run=true
  fi
}

build_and_test build -L deep "$@"
build_and_test build/sanitized "$@"
if ! $has_run; then
  echo "No test matches: $*" >&2
  exit 1
fi
