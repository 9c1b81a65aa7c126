#!/bin/sh
# setup.sh PURPOSE...: installs what is missing for any of `build`, `test` and `deep`, and then the npm packages.
set -eu
cd "$(dirname "$0")/.."

purposes=$(echo "$*" | tr ' ' '|')
wanted=$(grep -E "^[^#]+ ($purposes)\$" scripts/debian-packages.txt | cut -d ' ' -f 1 | tr '\n' ' ')

# Prints each wanted package that is not installed, after a space.
find_missing() {
  for package in $wanted; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || printf ' %s' "$package"
  done
}

install_debian_packages() {
  missing=$(find_missing)
  [ -n "$missing" ] || return 0
  as_root=
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install$missing" >&2
      exit 1
    fi
    as_root=sudo
  fi
  echo "Some Debian packages are missing. Updating the package lists."
  $as_root apt-get update -qq
  echo "Installing the missing Debian packages:$missing"
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

list_packages_if_missing() {
  if command -v cmake >/dev/null && command -v cc >/dev/null && pkg-config --exists libuv libcurl 2>/dev/null; then
    echo "This is not Debian, so nothing is installed. The build expects the equivalents of: $wanted"
  else
    echo "This is not Debian. Install the equivalents of these packages, and run this again: $wanted" >&2
    exit 1
  fi
}

if [ -f /etc/debian_version ] && command -v apt-get >/dev/null; then
  install_debian_packages
else
  list_packages_if_missing
fi

if ! node -e 'const [major, minor] = process.versions.node.split("."); process.exit(major * 100 + +minor < 2011 ? 1 : 0)'
then
  echo "The build needs Node 20.11 or later, but this is $(node --version)." >&2
  exit 1
fi

# npm writes this file last, so an install that was cut short is done again.
if [ ! -f node_modules/.package-lock.json ] || [ package-lock.json -nt node_modules/.package-lock.json ]; then
  npm ci --include=dev --ignore-scripts --no-audit --no-fund
fi
