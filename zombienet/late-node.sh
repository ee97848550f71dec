#!/usr/bin/env bash
# tokoin-node, held back until the step `join`: zombienet cannot add a node to a running network.
set -euo pipefail

until [[ -e $NETWORK_FOLDER/join ]]; do sleep 0.2; done
exec tokoin-node "$@"
