/** What an owner's doors say of how their last visits left them. The trails have no entry for that. */
import { afterEachBlock } from './block-source.js';
import type { Connection } from './connection.js';
import { addressOf } from './primitives/names.js';
import type { Address, TokoinId, VerifiedAudit } from './primitives/types.js';
import type { DoorNotice } from './types.js';
import type { Source } from './watching.js';

/** The visits that the doors can still give notice of, with how many each has had. */
function tallies(node: Connection, owner: Address) {
  return node.read(async ({ registry, tokoin }) => {
    if (!('notices' in (tokoin as object))) return [];
    const devices = new Set((await registry.resources.entries(owner)).map(([, device]) => device.unwrap().toHex()));
    const stored = devices.size > 0 ? await tokoin.notices.multi([...devices]) : [];
    return stored.flatMap((each) =>
      [...each].map(({ visit: { tokoin: id, entry }, count }) => ({
        tokoin: `${addressOf(id.owner.toHex())}/${id.number.toNumber()}`,
        visit: entry.toNumber(),
        count: count.toNumber(),
      })),
    );
  });
}

function noticesIn({ entries, remarks }: VerifiedAudit, visit: number): DoorNotice[] {
  const start = entries[visit];
  if (start?.event !== 'presented') return [];
  const { tokoin, subject, resource } = start;
  return remarks.flatMap(({ incident, time, ...remark }) =>
    incident && time !== undefined && remark.visit === visit
      ? { tokoin, visit, subject, resource, incident, time }
      : [],
  );
}

export function noticeSource(
  node: Connection,
  owner: Address,
  audit: (id: TokoinId) => Promise<VerifiedAudit>,
): Source<DoorNotice> {
  let told = new Map<string, number>();
  return afterEachBlock(node, async function* () {
    const visits = (await tallies(node, owner)).map((each) => ({ ...each, key: `${each.tokoin}/${each.visit}` }));
    told = new Map(visits.map(({ key }) => [key, told.get(key) ?? 0]));
    for (const { key, tokoin, visit, count } of visits) {
      let next = told.get(key) ?? 0;
      if (next >= count) continue;
      for (const notice of noticesIn(await audit(tokoin), visit).slice(next)) {
        told.set(key, ++next);
        yield notice;
      }
    }
  });
}
