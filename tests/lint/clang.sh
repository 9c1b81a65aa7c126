#!/bin/sh
# clang.sh format | tidy BUILD_FOLDER
set -eu

if ! command -v "clang-$1" >/dev/null; then
  echo "clang-$1 is not installed"
  exit 77
fi

files=$(sh scripts/list-c-files.sh)
if [ "$1" = format ]; then
  echo "$files" | xargs clang-format --dry-run --Werror
  exit
fi

# A header is checked through the files that include it, and a file that this build leaves out has no flags to go by.
for file in $files; do
  if grep -qF "\"$PWD/$file\"" "$2/compile_commands.json"; then
    echo "$file"
  fi
done | xargs -n 4 -P "$(getconf _NPROCESSORS_ONLN)" \
  clang-tidy -p "$2" --quiet --header-filter="^$PWD/(engine|examples|include|tests)/" \
  --extra-arg=-Wno-ignored-optimization-argument --extra-arg=-fno-caret-diagnostics
