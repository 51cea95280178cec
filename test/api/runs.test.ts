// Sessions and runs through their whole life, on one sampling thread so that chains must take turns.
import { expect, test } from 'vitest';
import * as replies from '../../src/service/schemas/replies.js';
import { endless, normalMean, useApp } from './support.js';

const server = useApp(1);
const { model, data, ...fields } = normalMean;

test('the server is healthy, and lists its methods with their options', async () => {
  expect(await server.ok('GET', '/health')).toEqual({ status: 'ok' });
  const { methods } = replies.methodsReply.parse(await server.ok('GET', '/methods'));
  expect(methods.find(({ name }) => name === 'mcmc').options.properties).toHaveProperty('kernel');
});

test('a posted model gives its posterior', async () => {
  const reply = await server.call('POST', '/runs', { ...normalMean, chains: 4, draws: 5000 });
  const { id } = replies.runReply.strict().parse(reply.json());
  expect([reply.statusCode, reply.headers.location]).toEqual([201, `/v1/runs/${id}`]);
  expect(await server.wait(id)).toMatchObject({ status: 'done', progress: { fraction: 1 } });
  const { variables, kernels, warnings } = replies.summaryReply.parse(await server.ok('GET', `/runs/${id}/summary`));
  const { mean, sd, mcse, essBulk } = variables.mu;
  expect(essBulk).toBeGreaterThan(1000);
  expect(Math.abs(mean - 1.5)).toBeLessThan(4 * mcse);
  expect(Math.abs(sd - 0.5)).toBeLessThan((4 * 0.5) / Math.sqrt(essBulk));
  expect(kernels.flatMap((kernel) => kernel.variables)).toContain('mu');
  expect(warnings).toEqual([]);
});

test('a run reports its defaults, and a random seed that gives its draws again', async () => {
  const run = await server.ok('POST', '/runs', { model, data });
  expect(run).toMatchObject({ method: 'mcmc', chains: 4, warmup: 1000, draws: 1000, thin: 1 });
  const draws = await server.finalDraws(run.id);
  expect(await server.drawsOf({ model, data, seed: run.seed })).toEqual(draws);
  expect(await server.drawsOf({ model, data, seed: run.seed + 1 })).not.toEqual(draws);
});

test('a session describes its model, serves runs, and takes them along when deleted', async () => {
  const session = replies.sessionReply.parse(await server.ok('POST', '/sessions', { model, data: { ...data, z: 1 } }));
  const path = `/sessions/${session.id}`;
  expect(session.variables).toContainEqual({ name: 'mu', role: 'random', shape: [] });
  expect(session.variables).toContainEqual({ name: 'y', role: 'observed', shape: [3] });
  expect(session.warnings).toEqual([expect.objectContaining({ message: expect.stringMatching(/\bz\b/) })]);
  expect(await server.ok('GET', path)).toEqual(session);

  const { nodes, edges } = replies.graphReply.parse(await server.ok('GET', `${path}/graph`));
  const [from, to] = ['assume', 'weight'].map((wanted) => nodes.find(({ kind }) => kind === wanted).id);
  expect(edges).toContainEqual({ from, to });

  const { id } = await server.ok('POST', `${path}/runs`, fields);
  expect(await server.finalDraws(id)).toEqual(await server.drawsOf(normalMean));
  await server.ok('DELETE', path);
  for (const gone of [path, `/runs/${id}`]) expect((await server.refused('GET', gone)).status).toBe(404);
});

test('deleting a run deletes the session that it brought, but not one that it was started on', async () => {
  const session = await server.ok('POST', '/sessions', { model, data });
  const guest = await server.ok('POST', `/sessions/${session.id}/runs`, fields);
  const owner = await server.ok('POST', '/runs', endless);
  for (const { id } of [guest, owner]) expect((await server.call('DELETE', `/runs/${id}`)).statusCode).toBe(204);
  expect((await server.call('GET', `/sessions/${guest.session}`)).statusCode).toBe(200);
  expect((await server.call('GET', `/sessions/${owner.session}`)).statusCode).toBe(404);
});

test('an extended run has the draws of a longer one, whether it was done or still going', async () => {
  const id = await server.start(normalMean);
  await server.wait(id);
  await server.ok('POST', `/runs/${id}/extend`, { draws: 100 });
  expect((await server.ok('POST', `/runs/${id}/extend`, { draws: 50 })).draws).toBe(450);
  expect(await server.finalDraws(id)).toEqual(await server.drawsOf({ ...normalMean, draws: 450 }));
});

test('a paused run stands still, and resumes to the draws that it would have given', async () => {
  const id = await server.start(endless);
  await server.reach(id, 1);
  const paused = await server.ok('POST', `/runs/${id}/pause`);
  expect(paused.status).toBe('paused');
  await server.drawsOf(normalMean);
  expect(await server.ok('GET', `/runs/${id}`)).toEqual(paused);

  const draws = Math.max(...paused.progress.chains.map((chain) => chain.draws)) + 1;
  await server.ok('POST', `/runs/${id}/resume`);
  await server.reach(id, draws);
  await server.ok('POST', `/runs/${id}/cancel`);
  const resumed = (await server.drawsSoFar(id)).map(({ mu }) => ({ mu: mu.slice(0, draws) }));
  expect(resumed).toEqual(await server.drawsOf({ ...endless, draws }));
});

test('a short run ends while an endless one holds the only thread, which can be read and cancelled', async () => {
  const id = await server.start({ ...endless, chains: 3 });
  await server.reach(id, 1);
  expect(await server.drawsOf(normalMean)).toHaveLength(2);
  expect((await server.ok('GET', `/runs/${id}?wait=0.05`)).status).toBe('running');
  expect((await server.ok('GET', `/runs/${id}/summary`)).variables.mu.mean).toBeTypeOf('number');

  const waiting = server.wait(id);
  const { progress } = await server.ok('POST', `/runs/${id}/cancel`, {});
  expect((await waiting).status).toBe('cancelled');
  expect((await server.drawsSoFar(id)).map(({ mu }) => mu.length)).toEqual(progress.chains.map(({ draws }) => draws));
  for (const [action, body] of [['pause'], ['resume'], ['extend', { draws: 1 }]]) {
    expect(await server.refused('POST', `/runs/${id}/${action}`, body)).toMatchObject({ status: 409 });
  }
});

test('a fault found while sampling fails the run with a problem', async () => {
  const id = await server.start({ model: 'model {\n  x ~ dnorm(0, 1)\n  condition(sin(x) + cos(x) > 1.5)\n}' });
  expect(await server.wait(id)).toMatchObject({ status: 'failed', error: { status: 422, line: 3 } });
  expect(await server.drawsSoFar(id)).toEqual([{}, {}, {}, {}]);
});
