import { type Client, connect, type Status } from '@tokoin/sdk';
import { useEffect, useState } from 'react';

import { messageOf } from '../ui/words.ts';
import { hostSettings, type Settings } from './settings.ts';

const RETRY_MS = 2000;

export interface Link {
  /** Changes when the wallet is pointed at other nodes or another chain. */
  settingsKey: string;
  chain?: Client;
  status: Status | 'connecting';
  /** The node answers, but has no new blocks. */
  isStalled?: boolean;
  trouble?: string;
}

/** For one question before anybody has signed in. */
export async function askHostChain<T>(ask: (chain: Client) => Promise<T>): Promise<T> {
  const { nodes, genesis, checkpoint } = hostSettings();
  const chain = await connect(nodes, { genesis, checkpoint });
  return ask(chain).finally(() => void chain.disconnect());
}

/** Tries until there is a first connection. The SDK keeps it up from there. */
export function useLink(settings: Settings | undefined): Link {
  const settingsKey = JSON.stringify({ nodes: settings?.nodes, genesis: settings?.genesis, checkpoint: settings?.checkpoint });
  const [link, setLink] = useState<Link>();

  useEffect(() => {
    const { nodes, genesis, checkpoint } = JSON.parse(settingsKey) as Partial<Settings>;
    if (!nodes) return;
    let isWanted = true;
    let close = () => {};
    const attempt = async () => {
      try {
        const chain = await connect(nodes, { genesis, checkpoint });
        const show = () => isWanted && setLink({ settingsKey, chain, status: chain.status, isStalled: chain.isStalled });
        chain.onStatus(show);
        chain.onStall(show);
        show();
        close = () => void chain.disconnect();
      } catch (error) {
        if (isWanted) setLink({ settingsKey, status: 'offline', trouble: messageOf(error) });
        const timer = setTimeout(() => void attempt(), RETRY_MS);
        close = () => clearTimeout(timer);
      }
      if (!isWanted) close();
    };
    void attempt();
    return () => {
      isWanted = false;
      setLink(undefined);
      close();
    };
  }, [settingsKey]);

  return link?.settingsKey === settingsKey ? link : { settingsKey, status: 'connecting' };
}
