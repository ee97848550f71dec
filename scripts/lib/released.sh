# shellcheck shell=bash
# The programs of a release, built from git. Sourced after setup.sh.

# The newest folder of tests/released that names its commit.
released_commit() {
  local files=("${root:?}"/tests/released/*/commit)
  cat "$(printf '%s\n' "${files[@]}" | sort --version-sort | tail -n 1)"
}

# build_release COMMIT FOLDER: leaves the three programs in FOLDER/bin, and the SDK in FOLDER/source/clients/js.
build_release() {
  [[ ! -e $2/built ]] || return 0
  git -C "$root" cat-file -e "$1^{commit}" 2> /dev/null ||
    die "this clone lacks the released commit $1; run: git fetch --unshallow"
  note "Building the release $1, once. It takes about ten minutes, and so does the next build of this checkout."
  mkdir -p "$2/source" "$2/bin"
  git -C "$root" archive "$1" | tar --extract --touch --directory "$2/source"
  # By the release's own scripts, in the same target folder, so that the dependencies are not built again.
  # shellcheck disable=SC2016 # for the inner shell
  bash -euo pipefail -c 'source "$1/source/scripts/lib/setup.sh" && source "$root/scripts/lib/sdk.sh"
    set_up nodejs npm
    build --bins
    cp "$CARGO_TARGET_DIR"/release/{tokoin-node,tokoin,taco} "$1/bin"
    set_up_sdk' bash "$2"
  touch "$2/built"
}

test_released() {
  local commit
  commit=$(released_commit)
  export TOKOIN_RELEASED=$CARGO_TARGET_DIR/released/$commit
  build_release "$commit" "$TOKOIN_RELEASED"
  claim_target_folder
  build --bins
  cargo test "${selection[@]:?}" --test e2e -- --ignored released::programs::
}
