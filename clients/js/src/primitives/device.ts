import { check } from './arguments.js';
import { BadInputError, UnprovedError } from './errors.js';
import type { Address, DeviceMessage, Hex, Picture, Registration, Resource, Zone } from './types.js';
import { fileOf, limits, wasm } from './wasm.js';

export function decodeDeviceRequest(file: string | Uint8Array): { registration: Registration; encoded: Hex } {
  return wasm().readDeviceRequest(fileOf(file));
}

/** What the request from `taco init` asks for. The chain checks its signature when the owner accepts it. */
export const readDeviceRequest = (file: string | Uint8Array): Registration => decodeDeviceRequest(file).registration;

/** Checks that a JPEG file is the standard pattern that a registration names. */
export function checkPattern(jpeg: Uint8Array, registration: Pick<Registration, 'patternDigest'>): Picture {
  check('the registration', registration, 'an object');
  const { patternDigest } = registration;
  if (patternDigest === null) throw new UnprovedError('the device has no camera, and so no pattern');
  const digest = wasm().pictureDigest(jpeg);
  if (digest !== patternDigest) throw new UnprovedError("the picture is not the device's standard pattern");
  return { jpeg: new Uint8Array(jpeg), digest };
}

/**
 * The line for `[resource]` in the controller's configuration. The device must sign its zones too: with
 * this line, `taco init` checks them against the pattern and prints the request for `acceptDevice`.
 */
export function zonesSetting(zones: Zone[]): string {
  check('the zones', zones, 'a list');
  if (zones.length > limits().zones) throw new BadInputError(`a resource has at most ${limits().zones} zones`);
  const settings = zones.map(({ name, x0, y0, x1, y1 }, index) => {
    wasm().nameBytes(name);
    const corners = [x0, y0, x1, y1];
    if (zones.findIndex((zone) => zone.name === name) < index)
      throw new BadInputError(`two zones are named \`${name}\``);
    if (!corners.every((corner) => Number.isInteger(corner) && corner >= 0) || x0 >= x1 || y0 >= y1) {
      throw new BadInputError(`the zone \`${name}\` needs whole pixels, with x0 < x1 and y0 < y1`);
    }
    // With no control character in it, a JSON string is a TOML string.
    return `${JSON.stringify(name)} = [${corners.join(', ')}]`;
  });
  return `zones = { ${settings.join(', ')} }`;
}

/** The request of a device of your own, which holds this P-256 secret key. */
export function signDeviceRequest(
  request: { owner: Address; resources: Resource[]; revision?: number; patternDigest?: Hex | null },
  genesis: Hex,
  secretKey: Hex,
): string {
  return wasm().signDeviceRequest(request, genesis, secretKey);
}

/** A message of such a device, for `sendDeviceMessage`. */
export const signDeviceMessage = (message: DeviceMessage, genesis: Hex, secretKey: Hex): Hex =>
  wasm().signDeviceMessage(message, genesis, secretKey);
