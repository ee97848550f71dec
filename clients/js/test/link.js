// A link to a node that a test can cut, so that the chain goes on while one client is away.
import { once } from 'node:events';
import { connect as dial, createServer } from 'node:net';

/**
 * While `isDeaf`, the node's answers are lost. While `isMute`, the client's requests are. `onRequest` precedes each.
 * `delayMs` is for benchmarks, and holds each way.
 */
export async function linkTo(node, { delayMs = 0 } = {}) {
  const pass = (to, bytes) => (delayMs ? setTimeout(() => to.write(bytes), delayMs) : to.write(bytes));
  const sockets = new Set();
  const link = { isUp: true, isDeaf: false, isMute: false, to: node };
  const server = createServer((near) => {
    if (!link.isUp) return void near.destroy();
    const far = dial(new URL(link.to.url).port, '127.0.0.1');
    for (const socket of [near, far]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => {}).on('close', () => [near, far].forEach((end) => end.destroy()));
    }
    near.on('data', (bytes) => {
      link.onRequest?.();
      if (link.isUp && !link.isMute) pass(far, bytes);
    });
    far.on('data', (bytes) => link.isDeaf || pass(near, bytes));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  link.url = `ws://127.0.0.1:${server.address().port}`;
  link.cut = () => {
    Object.assign(link, { isUp: false, isDeaf: false, isMute: false });
    sockets.forEach((socket) => socket.destroy());
  };
  link.close = () => (server.close(), link.cut());
  return link;
}
