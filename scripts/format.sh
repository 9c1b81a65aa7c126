#!/bin/sh
# Formats every source file in place, and brings types/ up to date.
set -eu
cd "$(dirname "$0")/.."

npx biome check --write
sh scripts/list-c-files.sh | xargs clang-format -i
node --import tsx scripts/typings/main.ts
