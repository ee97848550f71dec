# shellcheck shell=bash
# benches/ and fuzz/ run by their own commands; CI only lints them. Sourced after setup.sh.

lint_side_workspaces() {
  local folder
  for folder in benches fuzz; do
    cargo fmt --check --manifest-path $folder/Cargo.toml
    cargo clippy --locked --all-targets --manifest-path $folder/Cargo.toml \
      --target-dir "$CARGO_TARGET_DIR/side" -- --deny warnings
  done
}
