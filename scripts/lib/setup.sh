# shellcheck shell=bash
# What the scripts share: the packages that they need, and how they build. Sourcing it sets `root`.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# shellcheck disable=SC2034 # used by the scripts that source this
{
  build_packages=(gcc libc6-dev cmake ninja-build pkgconf libuv1-dev libmicrohttpd-dev libjansson-dev
    libcurl4-openssl-dev libgnutls28-dev libsqlite3-dev libpq-dev)
  test_packages=(libcriterion-dev libmpfr-dev g++ curl jq openssl sqlite3 python3-jsonschema
    dpkg-dev file systemd mandoc zsh fish minizinc flatzinc postgresql-15)
  lint_packages=(clang-format clang-tidy shellcheck python3 black flake8 mypy)
  bench_packages=(python3 python3-venv minizinc flatzinc gnuplot-nox wrk postgresql-15)
  browser_packages=(chromium-headless-shell fonts-dejavu-core)
  # A Node from elsewhere is left alone, since Debian's would replace it.
  node_packages=()
  command -v npm >/dev/null || node_packages=(nodejs npm)
}

fail() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

on_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# require_packages PACKAGE...: installs the missing ones on Debian 12, and lists them all anywhere else.
require_packages() {
  if ! on_debian_12; then
    printf 'This is not Debian 12, so nothing is installed. These packages, or their equivalents, are needed:\n  %s\n' "$*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "run this as root first: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing with apt-get: ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update || echo "The package lists could not be updated; trying with the present ones."
  # The tests start servers of their own, so for this once PostgreSQL's package is told not to create the system's.
  local no_cluster=/etc/postgresql-common/createcluster.d/proviso.conf status=0
  if [[ " ${missing[*]} " == *" postgresql-15 "* ]]; then
    "${as_root[@]}" mkdir -p "${no_cluster%/*}"
    echo 'create_main_cluster = false' | "${as_root[@]}" tee "$no_cluster" >/dev/null
  fi
  "${apt[@]}" install --no-install-recommends "${missing[@]}" >/dev/null || status=$?
  [[ ! -e $no_cluster ]] || "${as_root[@]}" rm "$no_cluster"
  ((status == 0)) || fail "apt-get could not install: ${missing[*]}"
}

# Installs the tools of package-lock.json into node_modules/, unless they are there.
require_node_modules() {
  [[ ! $root/node_modules/.package-lock.json -nt $root/package-lock.json ]] || return 0
  echo "Installing with npm, into node_modules/: the tools of package.json"
  (cd "$root" && npm ci --loglevel=error >/dev/null) || fail "npm could not install them"
}

# configure FOLDER [CMAKE OPTION]...: a folder that is already configured keeps its generator and other options.
configure() {
  local folder=$1 tools=()
  shift
  command -v cmake >/dev/null || fail "cmake is not installed"
  if [[ ! -e $folder/CMakeCache.txt ]]; then
    if command -v ninja >/dev/null; then tools+=(-G Ninja); fi
    if command -v ccache >/dev/null; then tools+=(-DCMAKE_C_COMPILER_LAUNCHER=ccache); fi
  fi
  cmake -S "$root" -B "$folder" --log-level=WARNING "${tools[@]}" "$@" >/dev/null
}

# build FOLDER [TARGET]...
build() {
  cmake --build "$1" --parallel "$(nproc)" ${2:+--target "${@:2}"}
}
