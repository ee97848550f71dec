# shellcheck shell=bash
# Builds the workspace in ink-contracts/. Sourced after setup.sh, and used from the checkout's root.

contracts_target=$CARGO_TARGET_DIR/contracts
contracts_built=ink-contracts/build
shipped_contracts=(rental approval)

contracts_cargo() {
  (cd ink-contracts && CARGO_TARGET_DIR=$contracts_target cargo "$@")
}

# Cargo goes by file times, which mean nothing between two checkouts that share a target folder.
claim_contracts_target() {
  local stamp=$contracts_target/checkout
  mkdir -p "$contracts_target"
  [[ -f $stamp && $(< "$stamp") == "$PWD" ]] || find ink-contracts -name '*.rs' -exec touch {} +
  echo "$PWD" > "$stamp"
}

build_wasm() {
  local toolchain=(${WASM_BUILD_TOOLCHAIN:+"+$WASM_BUILD_TOOLCHAIN"})
  # A panic's location would carry this machine's paths onto the chain.
  local flags=(
    "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=/cargo"
    "--remap-path-prefix=$(rustc "${toolchain[@]}" --print sysroot)=/rust"
  )
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    contracts_cargo "${toolchain[@]}" rustc --locked --release --package "$1" --crate-type cdylib \
    --no-default-features --target wasm32v1-none -- \
    -Clink-arg={-zstack-size=65536,--import-memory,--max-memory=1048576,--allow-undefined}
  "$contracts_target/debug/strip-wasm" "$contracts_target/wasm32v1-none/release/$1.wasm" "$contracts_built/$1.wasm"
  ! grep -qaF -e "$PWD/" -e "${CARGO_HOME:-$HOME/.cargo}/" "$contracts_built/$1.wasm" ||
    die "$1.wasm holds a path of this machine"
}

build_contracts() {
  local name
  claim_contracts_target
  mkdir -p $contracts_built
  contracts_cargo build --locked --package bundle
  for name in "${shipped_contracts[@]}" unruly; do build_wasm "$name"; done
  for name in "${shipped_contracts[@]}"; do "$contracts_target/debug/describe-$name" $contracts_built; done
}

ship_metadata() {
  local name
  for name in "${shipped_contracts[@]}"; do cp "$contracts_built/$name.json" ink-contracts/metadata/; done
}

check_shipped_metadata() {
  local name
  for name in "${shipped_contracts[@]}"; do
    diff -u "ink-contracts/metadata/$name.json" "$contracts_built/$name.json" ||
      die "the shipped metadata of $name is stale; scripts/build-contracts writes it again"
  done
}

lint_contracts() {
  claim_contracts_target
  contracts_cargo fmt --all --check
  contracts_cargo clippy --locked --workspace -- --deny warnings
}
