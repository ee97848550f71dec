"""Reads a block or sends a transfer through substrate-interface, and prints the result as JSON.

usage: substrate_interface.py URL read BLOCK_HASH
       substrate_interface.py URL transfer KEY_URI TOKOIN_AS_JSON ADDRESS
"""

import json
import sys

from substrateinterface import Keypair, SubstrateInterface


def read(chain: SubstrateInterface, block_hash: str) -> dict[str, list[list[str]]]:
    extrinsics = [it.value for it in chain.get_block(block_hash)["extrinsics"]]
    events = [it.value for it in chain.get_events(block_hash)]
    return {
        "extrinsics": [
            [it["call"]["call_module"], it["call"]["call_function"], it["extrinsic_hash"]] for it in extrinsics
        ],
        "events": [[it["module_id"], it["event_id"]] for it in events],
    }


def transfer(chain: SubstrateInterface, uri: str, tokoin: str, to: str) -> str:
    call = chain.compose_call("Tokoin", "transfer", {"id": json.loads(tokoin), "to": to, "position": None})
    extrinsic = chain.create_signed_extrinsic(call, Keypair.create_from_uri(uri))
    receipt = chain.submit_extrinsic(extrinsic, wait_for_finalization=True)
    if not receipt.is_success:
        sys.exit(f"the transfer failed: {receipt.error_message}")
    return receipt.extrinsic_hash


if __name__ == "__main__":
    url, command, *arguments = sys.argv[1:]
    print(json.dumps({"read": read, "transfer": transfer}[command](SubstrateInterface(url), *arguments)))
