# What ./build/plm and ./build/test share. All that it prints goes to standard error.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
tool=$root/artifacts/tool/plm.dll stamp=$root/artifacts/plm.stamp
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# The compiler and the formatter end before the JIT's profiling pays for itself.
export DOTNET_TieredPGO=0

fail() {
  echo "$*" >&2
  exit 1
}

require_sdk() {
  command -v dotnet >/dev/null && dotnet --list-sdks | grep -q '^10\.' ||
    fail "The .NET 10 SDK is not installed. Install it, and put dotnet on the PATH."
}

has() {
  case $1 in
    postgresql) compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || command -v initdb >/dev/null ;;
    rabbitmq-server) [ -x /usr/lib/rabbitmq/bin/rabbitmq-server ] || command -v rabbitmq-server >/dev/null ;;
    chromium-headless-shell) command -v chromium-headless-shell >/dev/null || command -v chromium >/dev/null ;;
    nodejs) command -v node >/dev/null ;;
    *) command -v "$1" >/dev/null ;;
  esac
}

# Installs those of the named Debian packages whose programs are missing, or says how to.
require_packages() {
  local missing=() package sudo=()
  for package in "$@"; do
    has "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  local advice="Install what is missing, and run this again. On Debian or Ubuntu: sudo apt-get install ${missing[*]}"
  command -v apt-get >/dev/null || fail "$advice"
  if [ "$(id -u)" -ne 0 ]; then
    sudo -n true 2>/dev/null || fail "$advice"
    sudo=(sudo -n)
  fi

  echo "Installing ${missing[*]} ..." >&2
  local log apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
  log=$("${apt[@]}" update 2>&1 </dev/null) || true
  log=$("${apt[@]}" install -y --no-install-recommends "${missing[@]}" 2>&1 </dev/null) ||
    fail "$(tail -n 20 <<<"$log")"$'\n'"$advice"
}

# Puts Helm on the PATH. Debian has no package of it, and conda-forge has.
require_helm() {
  PATH=$PATH:$root/artifacts/helm/bin
  command -v helm >/dev/null && return
  command -v micromamba >/dev/null || fail "Install Helm 4, or micromamba to have it installed, and run this again."
  echo "Installing Helm ..." >&2
  local log
  log=$(micromamba create -y -p "$root/artifacts/helm" -c conda-forge 'kubernetes-helm=4' 2>&1) || fail "$log"
}

# Runs dotnet with a compiler server of its own, which is much quicker than a compiler for each project, and stops that.
compile() {
  local status=0 id=plm-$BASHPID
  dotnet "$@" -c Release -v quiet -nodeReuse:false -p:UseSharedCompilation=true -p:SharedCompilationId="$id" ||
    status=$?
  [[ " $* " != *" --no-build "* ]] || return "$status"
  dotnet "$(dotnet msbuild "$root/protos" -getProperty:RoslynTargetsPath)/bincore/VBCSCompiler.dll" \
    -shutdown -pipename:"$id" >/dev/null 2>&1 || true
  return "$status"
}

is_stale() {
  [ ! -f "$tool" ] || [ ! -f "$stamp" ] ||
    [ -n "$(find "$root"/{protos,services,clients,examples} "$root"/Directory.*.props -newer "$stamp" -print -quit)" ]
}

# Builds the tool if it is stale. Precompiled, it starts a third sooner, but not every platform has the compiler.
require_tool() {
  is_stale || return 0
  require_sdk
  mkdir -p "$root/artifacts"
  (
    flock 9
    is_stale || exit 0
    echo "Building ..." >&2
    touch "$stamp.new"
    publish() { "$root/build/publish" tool "$(dirname "$tool")" -p:PackAsTool=false "$@" 2>&1 </dev/null 9>&-; }
    log=$(publish -p:PublishReadyToRun=true) || log=$(publish) || fail "$log"
    mv "$stamp.new" "$stamp"
  ) 9>"$root/artifacts/build.lock" || exit 1
}

run_rig() {
  require_sdk
  require_packages postgresql rabbitmq-server redis-server
  require_tool
  local log
  log=$(compile build "$root/build/rigs" 2>&1 </dev/null) || fail "$log"
  exec dotnet "$root/artifacts/bin/Plm.Rigs/release/Plm.Rigs.dll" "$@"
}
