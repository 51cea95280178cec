// The WebSocket, over a real connection.
import { once } from 'node:events';
import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { endless, messagesOf, normalMean, useApp } from './support.js';

const server = useApp(2);
const isDraws = ({ type }) => type === 'draws';

/** One chain's streamed values of a variable, which must come with no gap and no repeat. */
function joined(messages, chain, from = 0, name = 'mu') {
  let values = [];
  for (const message of messages.filter(isDraws).filter((candidate) => candidate.chain === chain)) {
    expect(message.from).toBe(from + values.length);
    values = values.concat(message.variables[name]);
  }
  return values;
}

test('a reader who leaves and comes back gets every draw once, then diagnostics and the end', async () => {
  const id = await server.start({ ...normalMean, draws: 40_000 });
  const first = await messagesOf(server.connect(id), isDraws);
  const rest = await messagesOf(server.connect(id, `?from=${[0, 1].map((chain) => joined(first, chain).length)}`));
  const chains = await server.finalDraws(id);
  for (const chain of [0, 1]) expect(joined([...first, ...rest], chain)).toEqual(chains[chain].mu);
  expect(rest.slice(-2)).toEqual([
    { type: 'diagnostics', ...(await server.ok('GET', `/runs/${id}/summary`)) },
    { type: 'end', status: 'done', error: null },
  ]);
});

test('after the run, each chain starts where it is asked to', async () => {
  const id = await server.start(normalMean);
  const chains = await server.finalDraws(id);
  const messages = await messagesOf(server.connect(id, '?from=120,300'));
  expect([joined(messages, 0, 120), joined(messages, 1, 300)]).toEqual([chains[0].mu.slice(120), []]);
});

test('diagnostics come while the run goes on, and deleting it ends the stream', async () => {
  const id = await server.start(endless);
  const watching = messagesOf(server.connect(id));
  const live = await messagesOf(server.connect(id), ({ type }) => type === 'diagnostics');
  expect(live.at(-1).variables.mu.mean).toBeTypeOf('number');
  await server.ok('DELETE', `/runs/${id}`);
  expect((await watching).at(-1)).toMatchObject({ type: 'end', status: 'cancelled', error: { code: 'not-found' } });
});

test('a stalled reader holds up no one, has one message waiting at most, and loses nothing', async () => {
  // About 30 MB of text, which is more than the system buffers for a socket.
  const model = 'model { for (i in 1:100) { x[i] ~ dnorm(0, 1) } }';
  const id = await server.start({ model, method: 'prior', chains: 1, draws: 15_000, seed: 1 });
  const stalled = server.connect(id);
  const late = messagesOf(stalled);
  await once(stalled, 'open');
  stalled.pause();
  const prompt = await messagesOf(server.connect(id));
  const waiting = () => Math.max(...[...server.app.websocketServer.clients].map((socket) => socket.bufferedAmount));
  await expect.poll(waiting, { timeout: 100_000 }).toBeGreaterThan(0);
  expect(waiting()).toBeLessThan(500_000);
  stalled.resume();
  expect(joined(prompt, 0, 0, 'x[100]')).toHaveLength(15_000);
  expect(joined(await late, 0, 0, 'x[100]')).toEqual(joined(prompt, 0, 0, 'x[100]'));
});

test.each([
  ['?from=1,2,3', /3 numbers.*2 chains/],
  ['?from=301', /301.*300 draws/],
  ['?from=-1', /whole numbers/],
])('%s is refused before the upgrade', async (query, detail) => {
  const [, reply] = await once(server.connect(await server.start(normalMean), query), 'unexpected-response');
  expect(await json(reply)).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
});

test('a plain request is told that this is a WebSocket', async () => {
  expect((await server.refused('GET', `/runs/${await server.start(normalMean)}/stream`)).status).toBe(426);
});
