# shellcheck shell=bash
# Starts the demo's validators and controller in the current folder, on loopback, and stops them.

urls=()
pids=()
boot_nodes=()
compiled_runtimes=compiled-runtimes

stop_processes() {
  ((${#pids[@]} > 0)) || return 0
  kill "${pids[@]}" 2> /dev/null || true
  wait "${pids[@]}" 2> /dev/null || true
}

# start LOG PATTERN COMMAND…: runs the command in the background until its log shows the pattern.
start() {
  : > "$1"
  nohup "${@:3}" < /dev/null >> "$1" 2>&1 &
  pids+=($!)
  await_line "$1" "$2" "$3"
}

# await_line LOG PATTERN NAME: of the command that was started last.
await_line() {
  local deadline=$((SECONDS + 180))
  until grep -q "$2" "$1"; do
    if ! kill -0 $! 2> /dev/null || ((SECONDS > deadline)); then
      tail "$1" >&2
      die "$3 did not start"
    fi
    sleep 0.05
  done
}

# start_validator NAME RPC_PORT: if that port is taken, the node picks another.
start_validator() {
  local log=$1.log rpc peer
  start "$log" 'JSON-RPC server: addr=' tokoin-node --chain local "--$1" --base-path "$1" \
    --compiled-runtimes "$compiled_runtimes" --unsafe-force-node-key-generation \
    --listen-addr /ip4/127.0.0.1/tcp/0 --rpc-port "$2" --no-mdns --no-telemetry --no-prometheus \
    "${boot_nodes[@]}"
  rpc=$(grep -m1 'JSON-RPC server: addr=' "$log" | grep -o '127\.0\.0\.1:[0-9]*')
  peer=$(curl -fsS --noproxy '*' -H 'Content-Type: application/json' "http://$rpc" \
    -d '{"jsonrpc": "2.0", "id": 1, "method": "system_localListenAddresses"}' | jq -er '.result[0]')
  urls+=("ws://$rpc")
  boot_nodes+=(--bootnodes "$peer")
}

# Each controller has three steps. `set_up_… OWNER NODE` prints its request, and `start_… NODE` runs it.

set_up_daemon() {
  sed -i -e "s|^owner = .*|owner = \"$1\"|" -e "s|^node = .*|node = \"$2\"|" \
    -e '/development account/d' door/taco.toml
  taco init door/taco.toml
}

start_daemon() { start door.log 'ready' taco run door/taco.toml; }

count_unlocks_daemon() { grep -c '^unlocked' door/lock.log; }

set_up_board() {
  board=("${firmware:?}/taco-emulator" --secure "$firmware/mps2/secure.elf" --network "$firmware/mps2/network.elf"
    --flash door/flash --gps door/gps.nmea --frames door/camera)
  printf 'owner %s\nnode %s\ncheckpoint %s\n' "$1" "$2" "$(< door/checkpoint.txt)" | cat - door/board.txt |
    "${board[@]}" --set-up
}

start_board() {
  start door.log 'ready:' "${board[@]}" --node "${1#ws://}"
  await_line door.log 'located:' "the board's GPS"
}

count_unlocks_board() { grep -c '^pin: unlock on' door.log; }
