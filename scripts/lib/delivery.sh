# shellcheck shell=bash
# The demo's story, with the binaries on PATH. Sourced after basics.sh.

# shellcheck source=scripts/lib/processes.sh
source "$(dirname "${BASH_SOURCE[0]}")/processes.sh"

chapter() { printf '\n%s\n' "$*"; }

tell() { printf '  %s  %s\n' "$(date +%T.%3N)" "$*"; }

# as KEY ARGUMENT…: runs `tokoin`, on each validator in turn, and leaves its last line in $reply.
turn=0
as() {
  local status=0
  tokoin --json --url "${urls[turn++ % 4]}" --key "$@" > reply.json 2> reply.err || status=$?
  ((status <= 1)) || die "tokoin ${*:2}: $(< reply.err)"
  reply=$(tail -n 1 reply.json)
  jq '.final_ms // empty' <<< "$reply" >> final-ms
  return $status
}

field() { jq -r ".$1" <<< "$reply"; }

# step SENTENCE KEY ARGUMENT…
step() {
  as "${@:2}" || die "$1: $(< reply.err)"
  tell "$1 $(jq -r '"(block \(.block), final in \(.final_ms | round) ms)"' <<< "$reply")"
}

# redeem SENTENCE KEY EXPECTED_OUTCOME: tells what the chain recorded, and what the door did.
redeem() {
  local seen
  seen=$(wc -l < door.log)
  tell "$1"
  as "$2" redeem "$id" || true
  jq -r 'select(.event) | "                chain +\(.elapsed_ms | round) ms: \(.text)"' reply.json
  tail -n "+$((seen + 1))" door.log | sed 's/^/                door: /'
  tell "Outcome: $(field outcome): $(field reason)."
  [[ $(field outcome) == "$3" ]] || die "the outcome should have been $3"
}

# Mints a tokoin, as $id, and passes it through the seller to the courier.
order() {
  step "The customer mints a sealed tokoin from examples/delivery.json" customer create delivery.json
  id=$(field tokoin)
  step "The customer hands it to the seller" customer transfer "$id" seller
  step "The seller hands it to the courier" seller transfer "$id" courier --position=38.95,-77.1
}

found_consortium() {
  chapter "Four validators with weights 4, 3, 2 and 1"
  local name port=9944
  for name in alice bob charlie dave; do
    start_validator $name $((port++))
    tell "${name^} is at ${urls[-1]}"
  done
  export TOKOIN_URL=${urls[0]}
  tokoin device checkpoint > door/checkpoint.txt 2> reply.err || die "$(< reply.err)"

  chapter "The people"
  for name in customer seller carrier courier stranger; do
    tokoin account new $name > /dev/null 2> reply.err || die "$(< reply.err)"
    step "Alice enrols the $name" //Alice account enrol $name
  done
  step "The carrier makes the group 'couriers'" carrier group create couriers
  step "The carrier adds the courier to it" carrier group add couriers courier
}

fit_door() {
  chapter "The door"
  "set_up_$controller" "$(tokoin account address customer)" "${urls[3]}" > door/request.txt 2> reply.err ||
    die "$(< reply.err)"
  tell "The controller makes its key and asks to be registered"
  step "The customer registers it for 'front-door'" customer device accept door/request.txt
  "start_$controller" "${urls[3]}"
  tell "The controller has proved its registration, and guards the door"
}

deliver() {
  chapter "A delivery"
  order
  redeem "The courier redeems it at the door" courier success

  chapter "Its audit trail, checked against a storage proof"
  tokoin --url "${urls[3]}" --key customer audit "$id" --verify --checkpoint door/checkpoint.txt | sed 's/^/  /'

  chapter "What a stranger or a validator reads of it"
  tokoin --key stranger audit "$id" | sed -n '1,3s/^/  /p'

  chapter "The customer discloses it, and anybody checks the door's decision with no network"
  tokoin --key customer disclose "$id" disclosure.json > /dev/null 2> reply.err || die "$(< reply.err)"
  tokoin audit --verify --disclosure disclosure.json --checkpoint door/checkpoint.txt | tail -n 2 | sed 's/^/  /'
}

refuse() {
  chapter "A second redemption"
  redeem "The courier redeems the same tokoin again" courier refused

  chapter "A stranger"
  order
  redeem "The stranger redeems the courier's tokoin" stranger refused
  step "The courier hands it to the stranger" courier transfer "$id" stranger
  redeem "The stranger now holds it, but is not one of the couriers" stranger refused

  chapter "A revoked tokoin"
  order
  step "The customer revokes it" customer revoke "$id"
  redeem "The courier redeems it all the same" courier refused
}

trespass() {
  chapter "A courier who leaves the mud area"
  order
  ln -sfn trespass door/camera
  redeem "The courier redeems it, and walks on into the house" courier over-privileged
  ln -sfn delivery door/camera
}

sum_up() {
  local unlocks
  unlocks=$(count_unlocks_"$controller")
  ((unlocks == 2)) || die "the door was unlocked $unlocks times for two permitted visits"
  chapter "The door was unlocked twice, for the two permitted visits."
  jq -rs 'sort | "Submit to final: median \(.[length / 2 | floor] * 10 | round / 10) ms, worst \(.[-1] | round) ms," +
    " over \(length) transactions on four validators."' final-ms
}

clean_up() {
  local status=$?
  stop_processes
  if ((status == 0 || status > 128)); then rm -rf "$work"; else note "The logs are in $work"; fi
}

# run_delivery EXAMPLES daemon|board: in a new folder, $work, which goes when the script ends.
run_delivery() {
  controller=$2
  work=$(mktemp -d -t tokoin-demo.XXXXXX)
  trap clean_up EXIT
  trap 'exit 130' INT TERM HUP
  copy_examples "$1" "$work"
  cd "$work" || exit
  export TOKOIN_HOME=$work/home TOKOIN_PASSPHRASE=demo

  found_consortium
  fit_door
  deliver
  refuse
  trespass
  sum_up
}
