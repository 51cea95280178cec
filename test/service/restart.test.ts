// What a home holds outlives the server.
import { expect, test } from 'vitest';
import { endless, messagesOf, normalMean, useApp } from '../api/support.js';

const server = useApp(0);

test('after a restart with other threads, runs go on to the same draws and a paused one stays paused', async () => {
  const request = { ...normalMean, chains: 3, inits: { mu: 4 } };
  const [queued, paused] = [await server.start(request), await server.start(request)];
  await server.ok('POST', `/runs/${paused}/pause`);
  const sessionPath = `/sessions/${(await server.ok('GET', `/runs/${queued}`)).session}`;
  const session = await server.ok('GET', sessionPath);
  await server.close();

  await server.open(1);
  const onOneThread = await server.finalDraws(queued);
  expect(await server.ok('GET', sessionPath)).toEqual(session);
  const running = await server.start(endless);
  const watching = messagesOf(server.connect(running));
  await server.reach(running, 2);
  await server.close();
  expect((await watching).at(-1).type).not.toBe('end');

  await server.open(3);
  const { progress } = await server.ok('GET', `/runs/${running}`);
  const draws = Math.max(...progress.chains.map((chain) => chain.draws)) + 1;
  await server.reach(running, draws);
  await server.ok('POST', `/runs/${running}/cancel`);
  const carriedOn = (await server.drawsSoFar(running)).map(({ mu }) => ({ mu: mu.slice(0, draws) }));
  expect(carriedOn).toEqual(await server.drawsOf({ ...endless, draws }));

  expect((await server.ok('GET', `/runs/${paused}`)).status).toBe('paused');
  await server.ok('POST', `/runs/${paused}/resume`);
  expect(await server.finalDraws(paused)).toEqual(onOneThread);
});
