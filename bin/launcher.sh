# shellcheck shell=sh
# Shared by the launchers, which set $home to the directory above bin/.

lib=${home:?}/lib
[ -d "$lib" ] || lib=$home/admin-cli/target/lib
if [ ! -f "$lib/admin-cli.jar" ]; then
  echo "squidpilot is not built. Run 'mvn -q -DskipTests package' in $home." >&2
  exit 2
fi

# Whether a java runs and is 17 or later. Asking it would take as long as most commands.
is_suitable() {
  [ -x "$1" ] || return 1
  real=$(readlink -f "$1")
  root=${real%/bin/java}
  ! grep -qsE '^JAVA_VERSION="([0-9]|1[0-6])[."]' "${root%/jre}/release"
}

# The system's default Java may be an old one, with a newer one beside it.
java='' sharing=''
if [ -n "${JAVA_HOME:-}" ]; then preferred=$JAVA_HOME/bin/java; else preferred=$(command -v java); fi
for candidate in "$preferred" /usr/lib/jvm/*/bin/java; do
  if is_suitable "$candidate"; then
    java=$candidate
    break
  fi
done
if [ -z "$java" ]; then
  echo "squidpilot needs Java 17 or later. Install a JRE, or set JAVA_HOME to one." >&2
  exit 2
fi

# launch MAIN_CLASS "JVM FLAGS" ARGUMENT...
# $sharing holds one more flag, which may have spaces.
launch() {
  main=$1 flags=$2
  shift 2
  # Java 17 rejects the option that allows MapDB's use of Unsafe, and ignores it as a property.
  # Without a machine id, Netty looks for a network card and warns if there is none.
  # With less inlining the compiler takes less memory, and less time from a replay or from Squid.
  # shellcheck disable=SC2086 # The flags are meant to split.
  exec "$java" --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow \
    -XX:-UsePerfData -XX:FreqInlineSize=100 -XX:InlineSmallCode=1000 \
    $flags ${sharing:+"$sharing"} ${TMPDIR:+"-Djava.io.tmpdir=$TMPDIR"} \
    -Dio.netty.machineId=00:00:00:00:00:00 \
    -Dslf4j.provider=io.squidpilot.service.internal.logging.LogProvider -Dslf4j.internal.verbosity=warn \
    -Dsquidpilot.home="$home" ${SQUIDPILOT_JAVA_OPTS:-} -cp "$lib/*" "$main" "$@"
}
