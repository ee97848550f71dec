#!/usr/bin/env bash
# The steps that zombienet's language lacks. `alice: run ../step.sh with "STEP ARGUMENT…"` calls the
# function STEP in the folder of Alice's node. A step waits as long as its line's `within` allows.
set -euo pipefail
shopt -s inherit_errexit

node=${PWD##*/}
cd "$NETWORK_FOLDER"

die() {
  echo "$*" >&2
  exit 1
}

# nodes [without NODE…]
nodes() { jq -r '[.relay[].name] - $ARGS.positional | .[]' zombie.json --args "${@:2}"; }

url_of() { jq -er --arg name "$1" '.relay[] | select(.name == $name).wsUri' zombie.json; }

# rpc NODE METHOD [PARAMETER…]: the parameters are JSON.
rpc() {
  local url
  url=$(url_of "$1")
  jq -n --arg method "$2" '{jsonrpc: "2.0", id: 1, $method, params: $ARGS.positional}' --jsonargs "${@:3}" |
    curl -fsS --noproxy '*' -H 'Content-Type: application/json' -d @- "${url/#ws/http}" |
    jq -r 'if .error then .error | halt_error else .result end'
}

# on NODE ARGUMENT…: runs `tokoin`.
on() { tokoin --json --url "$(url_of "$1")" "${@:2}"; }

final_height() {
  local hash number
  hash=$(rpc "$1" chain_getFinalizedHead)
  number=$(rpc "$1" chain_getHeader "\"$hash\"" | jq -er .number)
  echo $((number))
}

# has_block NODE NUMBER: waits until that node has finalized the same block as this one.
has_block() {
  local height ours theirs
  until height=$(final_height "$1") && ((height >= $2)); do sleep 0.2; done
  ours=$(rpc "$node" chain_getBlockHash "$2")
  theirs=$(rpc "$1" chain_getBlockHash "$2")
  [[ $ours == 0x* && $ours == "$theirs" ]] || die "block $2 is $ours on $node, but $theirs on $1"
}

# transact [without NODE…]: a transaction sent to this node is final, in the same block and with the
# same effect on every node.
transact() {
  local group=group-$SRANDOM block others other
  block=$(on "$node" --key //Alice group create $group | jq -e .block)
  others=$(nodes "$@")
  for other in $others; do
    has_block "$other" "$block"
    on "$other" group show $group
  done
}

# advance COUNT: makes that many blocks, each with a transaction.
advance() {
  local i
  for ((i = 0; i < $1; i++)); do on "$node" --key //Alice group create "group-$SRANDOM"; done
}

# stall: a transaction enters this node's pool, and is still there after five seconds.
stall() {
  local group=group-$SRANDOM status=0
  on "$node" --timeout 5 --key //Bob group create $group || status=$?
  ((status != 0)) || die "the chain still finalizes"
  rpc "$node" author_pendingExtrinsics | jq -e 'length == 1' || die "the transaction is not in the pool"
  echo $group > stalled
}

# recover: the transaction of the last `stall` has taken effect on this node.
recover() {
  until on "$node" group show "$(< stalled)"; do sleep 0.5; done
}

join() { touch join; }

# pass VOTERS MOTION…: of the voters, given as Alice+Bob, the first proposes and the last decides.
pass() {
  local voters voter tally
  IFS=+ read -ra voters <<< "$1"
  tally=$(on "$node" --key "//${voters[0]}" consortium propose "${@:2}")
  for voter in "${voters[@]:1}"; do
    tally=$(on "$node" --key "//$voter" consortium vote "$(jq .proposal <<< "$tally")")
  done
  jq -e '.result == "passed"' <<< "$tally" || die "the motion did not pass: $tally"
}

# admit VOTERS WEIGHT: this node makes a consensus key, and the account of its name becomes a member.
admit() {
  local account=//${node^} owner key
  owner=$(tokoin-node key inspect --output-type json "$account" | jq -e .accountId)
  key=$(rpc "$node" author_rotateKeysWithOwner "$owner")
  pass "$1" add "$account" --weight "$2" \
    --consensus-key "$(jq -r .keys <<< "$key")" --proof "$(jq -r .proof <<< "$key")"
}

version_on() { rpc "$1" state_getRuntimeVersion | jq -e .specVersion; }

# upgrade VOTERS: approves and supplies the next runtime, and every node's version rises by one.
upgrade() {
  local old new block others other
  old=$(version_on "$node")
  cp "$NEXT_RUNTIME" next.wasm
  pass "$1" upgrade next.wasm
  block=$(on "$node" --key //Alice consortium upgrade next.wasm | jq -e .block)
  others=$(nodes)
  for other in $others; do
    has_block "$other" "$block"
    new=$(version_on "$other")
    ((new == old + 1)) || die "the version on $other went from $old to $new"
  done
}

"$@"
