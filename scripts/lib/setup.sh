# shellcheck shell=bash
# Installs what is missing, and builds. Sourced by the scripts.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Outside the checkout, so that another clone does not repeat the cold build.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/tokoin/target}
export PATH=$CARGO_TARGET_DIR/release:$HOME/.cargo/bin:$PATH

# One profile and one selection for every cargo command: any other repeats most of the cold build.
selection=(--release --workspace --locked --features taco/ethereum)

# shellcheck disable=SC2034 # for the scripts
runtime=$CARGO_TARGET_DIR/release/wbuild/tokoin-runtime/tokoin_runtime.compact.compressed.wasm

build_packages=(build-essential pkg-config libssl-dev protobuf-compiler libprotobuf-dev curl jq)
least_rust=1.95
least_node=20.19

# shellcheck source=scripts/lib/basics.sh
source "$root/scripts/lib/basics.sh"
# shellcheck source=scripts/lib/debian.sh
source "$root/scripts/lib/debian.sh"

# has_target TARGET [+TOOLCHAIN]
has_target() {
  compgen -G "$(rustc "${@:2}" --print target-libdir --target "$1" 2> /dev/null)/liballoc-*" > /dev/null
}

set_up_target() {
  has_target "$1" && return
  rustup toolchain list | grep -q '^cross' && has_target "$1" +cross && return
  note "Installing Rust's $1 target"
  rustup target add "$1" && return
  can_install || die "rustup cannot add the target $1"
  note "rustup cannot download it. Building it from Debian's sources, which takes about two minutes"
  as_root "$root/scripts/lib/cross-toolchain" "$(rustc --print sysroot)" "$1"
  rustup toolchain link cross /usr
}

# toolchain_for TARGET: sets the target up, and prints the argument with which cargo builds for it, if any.
toolchain_for() {
  set_up_target "$1" >&2
  has_target "$1" || echo +cross
}

# Cargo goes by file times, which mean nothing between two checkouts that share a target folder.
claim_target_folder() {
  local stamp=$CARGO_TARGET_DIR/checkout
  if [[ -f $stamp && $(< "$stamp") != "$root" ]]; then
    cargo clean --quiet --release --workspace --locked
    xtask_cargo clean --package xtask
  fi
  mkdir -p "$CARGO_TARGET_DIR"
  echo "$root" > "$stamp"
  [[ -e target || -L target ]] || ln -s "$CARGO_TARGET_DIR" target
}

# set_up_rust [PACKAGE…]
set_up_rust() {
  cd "$root" || exit
  has rustup || die "Rust $least_rust or later is needed; install it with rustup: https://rustup.rs"
  is_at_least "$(rustc --version | cut -d ' ' -f 2)" $least_rust ||
    die "Rust $least_rust or later is needed; run: rustup update stable && rustup default stable"
  need "${build_packages[@]}" "$@"
  set_up_target wasm32v1-none
  has_target wasm32v1-none || export WASM_BUILD_TOOLCHAIN=cross
}

# set_up [PACKAGE…]: name all that the script will need, so that a user hears of them at once, before any build.
# shellcheck disable=SC2120 # most scripts need no more
set_up() {
  set_up_rust "$@"
  [[ " $* " != *' nodejs '* ]] || set_up_node
  claim_target_folder
}

set_up_node() {
  need nodejs npm
  is_at_least "$(node --print process.versions.node)" $least_node ||
    die "Node.js $least_node or later is needed, as in Debian 13 or from https://nodejs.org; this is $(node --version)"
}

# set_up_packages FOLDER [NPM_FLAG…]: installs what the folder's lock file names, unless that is done.
set_up_packages() {
  set_up_node
  [[ ! $1/node_modules/.package-lock.json -nt $1/package-lock.json ]] || return 0
  note "Installing the npm packages of ${1#"$root/"}, which takes up to a minute"
  npm ci --prefix "$@" --no-audit --no-fund --loglevel=error
}

# The programs that stand around the controller in its tests.
# shellcheck disable=SC2034 # for the scripts
door_packages=(mosquitto gpsd openssl chromium zbar-tools)
# shellcheck disable=SC2034 # for the scripts
qemu_packages=(qemu-system-arm util-linux)
# A folder for each board's images, and the emulator's program.
# shellcheck disable=SC2034 # for the scripts
firmware=$CARGO_TARGET_DIR/firmware

xtask_cargo() {
  cargo "$@" --quiet --locked --manifest-path "$root/xtask/Cargo.toml" --target-dir "$CARGO_TARGET_DIR/xtask"
}

# xtask CHORE…: see xtask/src/main.rs. `cargo run` would set variables on which other builds depend.
xtask() {
  xtask_cargo build
  (cd "$root" && TOKOIN_SELECTION=${selection[*]} "$CARGO_TARGET_DIR/xtask/debug/xtask" "$@")
}

build() {
  [[ -e $CARGO_TARGET_DIR/release/tokoin-node ]] ||
    note "Building into $CARGO_TARGET_DIR. The first build takes about 12 minutes on two fast cores, and 10 GB."
  cargo build "${selection[@]}" "$@"
}
