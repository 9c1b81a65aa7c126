#!/bin/sh
# Builds the project and runs the showcase host.
set -eu
cd "$(dirname "$0")/.."

sh scripts/build.sh
echo
cd examples/showcase
exec ../../build/examples/showcase/showcase scene.qml
