#!/bin/sh
# run.sh SANITIZED_BUILD_FOLDER TARGET [libFuzzer's options]: fuzzes one target, starting from its seeds alone.
set -eu
cd "$1/tests/fuzz"
target=$2
shift 2
rm -rf "corpus-$target"
# LeakSanitizer looks once, at the end: a look after each input would take most of the time.
exec ./fuzz "--$target" "corpus-$target" -max_len=2048 -timeout=60 -detect_leaks=0 \
  -verbosity=0 -print_funcs=0 -print_final_stats=1 "$@"
