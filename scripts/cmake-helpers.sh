# Sourced by the other scripts. CMake reads the generator only for a new build folder.
if command -v ninja >/dev/null; then
  export CMAKE_GENERATOR="${CMAKE_GENERATOR:-Ninja}"
fi
jobs=$(getconf _NPROCESSORS_ONLN)
export CMAKE_BUILD_PARALLEL_LEVEL="${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}"
export CTEST_PARALLEL_LEVEL="${CTEST_PARALLEL_LEVEL:-$jobs}"

# configure FOLDER NAME=VALUE...: runs CMake, unless the folder has those settings already.
configure() {
  folder=$1
  shift
  is_current=true
  flags=
  for setting in CMAKE_BUILD_TYPE=Release "$@"; do
    grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$folder/CMakeCache.txt" || is_current=false
    flags="$flags -D$setting"
  done
  # CMake writes this file only when it has succeeded.
  if ! $is_current || [ ! -f "$folder/cmake_install.cmake" ] || [ -n "${has_new_packages:-}" ]; then
    cmake -B "$folder" $flags
  fi
}

# set_up PURPOSE...: installs what is missing, and has the next `configure` look for it.
set_up() {
  before=$(cksum /var/lib/dpkg/status 2>&1 || true)
  sh scripts/setup.sh "$@"
  [ "$before" = "$(cksum /var/lib/dpkg/status 2>&1 || true)" ] || has_new_packages=yes
}
