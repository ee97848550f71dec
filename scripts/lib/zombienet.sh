# shellcheck shell=bash
# Runs the scenarios in zombienet/ with the binaries on PATH. Sourced after setup.sh.

export ZOMBIENET_FOLDER=${root:?}/zombienet
export COMPILED_RUNTIMES=$CARGO_TARGET_DIR/compiled-runtimes
export NEXT_RUNTIME=$CARGO_TARGET_DIR/release/wbuild/tokoin-runtime/next.wasm

# The process group of zombienet and its nodes, while a scenario runs.
group=

# Logs zombienet's output, and prints its verdict on each line of the scenario, up to the first failure.
follow_verdicts() {
  local line
  while IFS= read -r line; do
    printf '%s\n' "$line" >> "$NETWORK_FOLDER/zombienet.log"
    case $line in
      *✅*) echo "  ${line#* : }" ;;
      *❌*) echo "  ${line#* : }" && return 1 ;;
    esac
  done
}

# Zombienet leaves its nodes running when it is interrupted, so the whole group is killed.
stop_network() {
  [[ $group ]] || return 0
  kill -KILL -- "-$group" 2> /dev/null || true
  while pgrep --pgroup "$group" --runstates D,R,S,T > /dev/null; do sleep 0.05; done
  group=
}

# run_scenario FILE
run_scenario() {
  local output status=0
  NETWORK_FOLDER=$(mktemp -d -t tokoin-zombienet.XXXXXX)
  export NETWORK_FOLDER TOKOIN_HOME=$NETWORK_FOLDER/home TOKOIN_TIMEOUT=300
  # With either of these, zombienet expects Kubernetes' ports and reports its timings to a server.
  unset RUN_IN_CONTAINER ZOMBIENET_IMAGE
  exec {output}< <(exec setsid "$ZOMBIENET_FOLDER/node_modules/.bin/zombienet" --provider native \
    --logType text --dir "$NETWORK_FOLDER" --force test "$1" < /dev/null 2>&1)
  group=$!
  follow_verdicts <&"$output" && wait "$group" || status=1
  stop_network
  exec {output}<&-
  if ((status == 0)); then
    rm -rf "$NETWORK_FOLDER"
  else
    tail -n 15 "$NETWORK_FOLDER/zombienet.log" >&2
    note "The logs are in $NETWORK_FOLDER"
  fi
  return $status
}

# run_scenarios NAME…
run_scenarios() {
  local name started failed=()
  trap stop_network EXIT
  trap 'stop_network; rm -rf "${NETWORK_FOLDER-}"; exit 130' INT TERM HUP
  for name; do
    echo "$name"
    started=$SECONDS
    if run_scenario "$ZOMBIENET_FOLDER/scenarios/$name.zndsl"; then
      echo "$name passed in $((SECONDS - started)) s"
    else
      failed+=("$name")
    fi
  done
  ((${#failed[@]} == 0)) || die "failed: ${failed[*]}"
}
