# shellcheck shell=bash
# Sourced by the scripts that build. They share one target folder, one profile and one set of
# features, so that HiGHS and GMP are compiled once.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/modecheck/target}
[[ $CARGO_TARGET_DIR == /* ]] || CARGO_TARGET_DIR=$PWD/$CARGO_TARGET_DIR
export CARGO_TARGET_DIR

# Runs a cargo command on the whole workspace.
workspace() {
  (cd "$root" && cargo "$1" --profile release --locked --workspace "${@:2}")
}

# Sets `modecheck` to the binary that $MODECHECK names, or else to one that it builds.
find_or_build() {
  if [[ -n ${MODECHECK:-} ]]; then
    modecheck=$(command -v "$MODECHECK") || refuse "MODECHECK=$MODECHECK is not a program"
    [[ $modecheck == /* ]] || modecheck=$PWD/$modecheck
  else
    workspace build >&2 || return
    modecheck=$CARGO_TARGET_DIR/release/modecheck
  fi
}

# Sets `modecheck` to a build with the planted faults and without the default features.
build_faulty() {
  workspace build --no-default-features --features modecheck/planted-faults --bin modecheck-faulty >&2
  modecheck=$CARGO_TARGET_DIR/release/modecheck-faulty
}

# Prints the names of the faults that are planted in `modecheck`.
list_faults() {
  "$modecheck" --version | sed '1,/^planted faults:$/d'
}

# Installs Debian packages, or else names them and ends the script.
install_packages() {
  local apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get)
  { have apt-get && { ((EUID == 0)) || have sudo; }; } ||
    refuse "install these packages (as Debian names them), and run this again: $*"
  echo "Installing $*" >&2
  # One unreachable source need not stop the installation.
  "${apt[@]}" update -qq || true
  "${apt[@]}" install -y -qq --no-install-recommends "$@"
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

have() { command -v "$1" >/dev/null; }

# Ends with the status for bad input or usage.
refuse() {
  echo "error: $1" >&2
  exit 2
}

# Prints the comment at the head of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# Returns the most severe exit status in a string of digits: 4, then 1, then 2. As in a campaign,
# bad input (2) never hides a finding (1).
gravest() {
  local status
  for status in 4 1 2; do
    [[ $1 != *$status* ]] || return "$status"
  done
}

# Goes to a folder that has the page's script, its test, and the tools for both. They need Node.js 18.
enter_page_tools() {
  have npm || install_packages npm
  mkdir -p "$CARGO_TARGET_DIR/page-tools"
  cd "$CARGO_TARGET_DIR/page-tools" || return
  rm -rf script
  cp -R "$root/scripts/page-tools/." "$root/crates/report/src/page/script" .
  if ! cmp -s package-lock.json node_modules/installed-lock.json; then
    npm ci --ignore-scripts --no-audit --no-fund --loglevel error
    cp package-lock.json node_modules/installed-lock.json
  fi
}

# Prints the path of the browser for the page's test: $CHROMIUM, or one on the PATH.
find_chromium() {
  command -v "${CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome
}
