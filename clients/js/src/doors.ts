/** Doors as their tokoins see them, and what a change of one does to those. */
import type { Connection } from './connection.js';
import { checkOptions } from './primitives/arguments.js';
import { decodeDeviceRequest } from './primitives/device.js';
import { UnreachableError } from './primitives/errors.js';
import type { Hex } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { Consequence, ReplaceOptions } from './types.js';
import { withinTime } from './waiting.js';

/** The longest that a list of consequences holds up the change itself. */
const LISTING_MS = 10_000;

/** By device, the undecoded door that its tokoins open; null if they end with it. */
export type Doors = Map<Hex, Hex | null>;

/** A device, and the request that it gives way to if its tokoins live on. */
export type DoorChange = [device: Hex, request: Hex | null];

/** Adds to `doors` those of the devices that it lacks. */
export async function readDoors(node: Connection, devices: (Hex | null)[], doors: Doors = new Map()): Promise<Doors> {
  const unread = [...new Set(devices)].filter((device): device is Hex => device !== null && !doors.has(device));
  const read = await wasm().doors(node, unread);
  unread.forEach((device, index) => doors.set(device, read[index] ?? null));
  return doors;
}

export function accepting(request: string | Uint8Array): DoorChange {
  const { registration, encoded } = decodeDeviceRequest(request);
  return [registration.device, encoded];
}

export const retiring = (device: Hex): DoorChange => [wasm().deviceId(device), null];

export function replacing(device: Hex, request: string | Uint8Array, options: ReplaceOptions): DoorChange {
  checkOptions(options);
  const { encoded } = decodeDeviceRequest(request);
  return [wasm().deviceId(device), options.keepTokoins ? encoded : null];
}

export const consequences = (node: Connection, change: DoorChange): Promise<Consequence[]> =>
  wasm().consequences(node, ...change);

/** Null after a failure or a long wait, neither of which may hold up the retirement of a stolen device. */
export function consequencesIfKnown(node: Connection, change: DoorChange): Promise<Consequence[] | null> {
  const late = () => new UnreachableError('the list is late');
  return withinTime(consequences(node, change), Math.min(LISTING_MS, node.timeoutMs), late).catch(() => null);
}
