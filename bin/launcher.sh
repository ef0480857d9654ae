# shellcheck shell=sh
# Shared by the launchers, which set $home to the directory above bin/.

# launch MAIN_CLASS "JVM FLAGS" ARGUMENT...
launch() {
  main=$1 flags=$2
  shift 2
  lib=${home:?}/lib
  [ -d "$lib" ] || lib=$home/admin-cli/target/lib
  if [ ! -f "$lib/admin-cli.jar" ]; then
    echo "squidpilot is not built. Run 'mvn -q -DskipTests package' in $home." >&2
    exit 2
  fi
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  if ! command -v "$java" >/dev/null; then
    echo "squidpilot needs Java 17 or later. Install a JRE, or set JAVA_HOME to one." >&2
    exit 2
  fi
  # shellcheck disable=SC2086 # The flags are meant to split.
  exec "$java" --enable-native-access=ALL-UNNAMED -XX:-UsePerfData $flags \
    -Dsquidpilot.home="$home" ${SQUIDPILOT_JAVA_OPTS:-} -cp "$lib/*" "$main" "$@"
}
