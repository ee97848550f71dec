# shellcheck shell=bash
# Starts the demo's validators and controller in the current folder, on loopback, and stops them.

urls=()
pids=()
boot_nodes=()

stop_processes() {
  ((${#pids[@]} > 0)) || return 0
  kill "${pids[@]}" 2> /dev/null || true
  wait "${pids[@]}" 2> /dev/null || true
}

# start LOG PATTERN COMMAND…: runs the command in the background until its log shows the pattern.
start() {
  local log=$1 pattern=$2 deadline=$((SECONDS + 180))
  shift 2
  : > "$log"
  nohup "$@" < /dev/null >> "$log" 2>&1 &
  pids+=($!)
  until grep -q "$pattern" "$log"; do
    if ! kill -0 $! 2> /dev/null || ((SECONDS > deadline)); then
      tail "$log" >&2
      die "$1 did not start"
    fi
    sleep 0.05
  done
}

# start_validator NAME RPC_PORT: if that port is taken, the node picks another.
start_validator() {
  local log=$1.log rpc peer
  start "$log" 'JSON-RPC server: addr=' tokoin-node --chain local "--$1" --base-path "$1" \
    --compiled-runtimes "$CARGO_TARGET_DIR/compiled-runtimes" --unsafe-force-node-key-generation \
    --listen-addr /ip4/127.0.0.1/tcp/0 --rpc-port "$2" --no-mdns --no-telemetry --no-prometheus \
    "${boot_nodes[@]}"
  rpc=$(grep -m1 'JSON-RPC server: addr=' "$log" | grep -o '127\.0\.0\.1:[0-9]*')
  peer=$(curl -fsS --noproxy '*' -H 'Content-Type: application/json' "http://$rpc" \
    -d '{"jsonrpc": "2.0", "id": 1, "method": "system_localListenAddresses"}' | jq -er '.result[0]')
  urls+=("ws://$rpc")
  boot_nodes+=(--bootnodes "$peer")
}

start_controller() {
  start door.log 'ready' taco run door/taco.toml
}
