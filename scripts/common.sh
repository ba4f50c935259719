# shellcheck shell=bash
# Sourced by the scripts that build. They share one target folder, one profile and one set of
# features, so that HiGHS and GMP are compiled once.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/modecheck/target}
[[ $CARGO_TARGET_DIR == /* ]] || CARGO_TARGET_DIR=$PWD/$CARGO_TARGET_DIR
export CARGO_TARGET_DIR

# Runs a cargo command on the whole workspace.
workspace() {
  (cd "$root" && cargo "$1" --release --locked --workspace "${@:2}")
}
