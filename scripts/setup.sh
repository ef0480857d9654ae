# shellcheck shell=bash
# Shared by the scripts beside it: installs what is missing, builds, and runs the harness.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$PATH:/usr/sbin

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need COMMAND:APT_PACKAGE:DNF_PACKAGE... installs the packages of the commands that are missing.
need() {
  local entry command apt dnf missing=()
  for entry in "$@"; do
    IFS=: read -r command apt dnf <<<"$entry"
    if ! command -v "$command" >/dev/null; then
      if command -v apt-get >/dev/null; then missing+=("$apt"); else missing+=("$dnf"); fi
    fi
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  if command -v apt-get >/dev/null; then
    apt_install "${missing[@]}" >&2
  elif command -v dnf >/dev/null; then
    as_root dnf install -y -q "${missing[@]}" >&2
  else
    echo "There is neither apt nor dnf here. Install those packages, and run this again." >&2
    exit 2
  fi
}

# Debian starts a daemon as it installs it, unless policy-rc.d says no.
apt_install() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  as_root env DEBIAN_FRONTEND=noninteractive bash -ec '
    policy=/usr/sbin/policy-rc.d
    if [ ! -e $policy ]; then
      trap "rm -f $policy" EXIT
      printf "#!/bin/sh\nexit 101\n" >$policy
      chmod +x $policy
    fi
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null' install "$@"
}

need_basics() {
  need javac:default-jdk-headless:java-21-openjdk-devel mvn:maven:maven squid:squid-openssl:squid
}

# SMP workers meet in a directory that is compiled into Squid, and that a boot or its service makes.
allow_workers() {
  if [ ! -d /run/squid ]; then
    as_root install -d -m 1777 /run/squid
  elif [ ! -w /run/squid ]; then
    need setfacl:acl:acl
    echo "Letting $(id -un) write to /run/squid until the next boot" >&2
    as_root setfacl -m "u:$(id -u):rwx" /run/squid
  fi
}

# On Debian, unpacks those of Squid 5, 6 and 7 that the system lacks, and names them to the harness.
need_other_squids() {
  local major
  if [ -z "${SQUIDPILOT_OTHER_SQUIDS+set}" ] && grep -qx ID=debian /etc/os-release; then
    export SQUIDPILOT_OTHER_SQUIDS=
    for major in 5 6 7; do
      [[ $(squid -v) == *"Version $major."* ]] ||
        SQUIDPILOT_OTHER_SQUIDS+=$("$root/scripts/other-squid" $major):
    done
  fi
}

build() {
  echo "Building" >&2
  mvn -B -q -f "$root/pom.xml" -DskipTests package >&2
}

# harness CLASS ARGUMENT... runs a main class of the harness in place of this shell.
harness() {
  local terminal=false
  [ -t 2 ] && terminal=true
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" --enable-native-access=ALL-UNNAMED \
    -Dsquidpilot.home="$root" -Dsquidpilot.terminal.err=$terminal \
    -cp "$root/harness/target/harness.jar:$root/harness/target/lib/*:$root/admin-cli/target/lib/*" \
    "io.squidpilot.harness.$1" "${@:2}"
}
