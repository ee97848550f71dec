import { type PolicyFile, type PolicyWarning, policyWarnings, readPolicy, type When } from '@tokoin/sdk';

/** What the editor starts from. */
export interface Draft {
  file: PolicyFile;
  /** The warnings of an imported file. `file` is respelt, and no longer shows that an `until` had no time of day. */
  typed?: PolicyWarning[];
}

export const importDraft = (bytes: Uint8Array): Draft => ({ file: readPolicy(bytes).file, typed: policyWarnings(bytes) });

/** The warnings of a draft that was edited into `file`, which must be a policy. An imported time keeps its own until it is edited. */
export function warningsOf({ file: initial, typed }: Draft, file: PolicyFile): string[] {
  const valueOf = ({ when }: PolicyFile, key: string) => JSON.stringify(when?.[key as keyof When]);
  const isAsTyped = ({ key }: PolicyWarning) => typed !== undefined && key !== 'zone' && valueOf(file, key) === valueOf(initial, key);
  // A warning may be about a time under `if`, which the editor never changes.
  const kept = (typed ?? []).filter((warning) => isAsTyped(warning) || file.if !== undefined);
  const fresh = policyWarnings(file).filter((warning) => !isAsTyped(warning));
  return [...new Set([...kept, ...fresh].map(({ message }) => message))];
}
