# shellcheck shell=bash
# Serves TAP, the wallet, for the demo. Sourced after setup.sh.

tap=${root:?}/clients/tap

# serve_demo_tap FOLDER NODE_URL…: serves a build with the keys of TOKOIN_HOME on loopback, and sets $tap_url.
# Needs processes.sh, and the SDK built.
serve_demo_tap() {
  local folder=$1 genesis
  shift
  set_up_packages "$tap"
  npm run --prefix "$tap" --silent build -- --logLevel error --mode demo --outDir "$folder"
  node "$tap/scripts/demo-people.js" 'customer=Owns the front door' 'seller=Passes tokoins on to a courier' \
    'courier=Redeems them at the door' 'carrier=Manages the group of couriers' 'stranger=Is in no group, and is refused' \
    '//Alice=A member, who enrols newcomers' > "$folder/demo-people.json"
  genesis=$(curl -fsS --noproxy '*' -H 'Content-Type: application/json' "${1/ws/http}" \
    -d '{"jsonrpc": "2.0", "id": 1, "method": "chain_getBlockHash", "params": [0]}' | jq -er .result)
  jq -n --arg genesis "$genesis" '{version: 1, nodes: $ARGS.positional, $genesis}' --args "$@" > "$folder/tap.json"
  start "$folder.log" 'http://127' env NO_COLOR=1 "$tap/node_modules/.bin/vite" preview "$tap" --outDir "$folder"
  # Passkeys need the site by its name.
  # shellcheck disable=SC2034 # for the caller
  tap_url=$(grep -m1 -o 'http://127[0-9.:]*' "$folder.log" | sed 's/127.0.0.1/localhost/')
}
