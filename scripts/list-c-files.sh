#!/bin/sh
# Prints the project's own C and C++ files.
cd "$(dirname "$0")/.." || exit
find engine examples include scripts tests \( -name raw -o -name build -o -name node_modules \) -prune -o \
  -type f \( -name '*.[ch]' -o -name '*.[ch]pp' \) -print | sort
