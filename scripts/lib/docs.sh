# shellcheck shell=bash
# Checks on the docs. Sourced after setup.sh, and used from the checkout's root.

# A defence whose test has been renamed or removed must not look tested.
lint_cited_tests() {
  local name
  while read -r name; do
    git grep -qF "fn $name(" -- '*.rs' || die "docs/security.md names the test $name, which does not exist"
  done < <(grep -oE '\b[a-z0-9]+(_[a-z0-9]+){3,}\b' docs/security.md)
}
