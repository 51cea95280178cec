// Runs that go on to a target.
import { expect, test } from 'vitest';
import { normalMean, useApp } from './support.js';

const server = useApp(1);
const request = { ...normalMean, chains: 2, draws: 100, seed: 3, options: { kernel: 'mh' } };

async function finished(fields) {
  const { id } = await server.ok('POST', '/runs', { ...request, ...fields });
  const run = await server.wait(id);
  return {
    run,
    summary: await server.ok('GET', `/runs/${id}/summary`),
    draws: await server.ok('GET', `/runs/${id}/draws`),
  };
}

test('a run goes on to its target, with the draws of a run that asked for as many', async () => {
  const { run, summary, draws } = await finished({ until: { ess: 1500, rhat: 1.01 } });
  const { essBulk, essTail, rhat } = summary.variables.mu;
  expect(run.status).toBe('done');
  expect(Math.min(essBulk, essTail)).toBeGreaterThanOrEqual(1500);
  expect(essBulk).toBeLessThan(6000);
  expect(rhat).toBeLessThanOrEqual(1.01);
  expect(draws).toEqual((await finished({ draws: run.draws })).draws);
  expect((await finished({ until: { ess: 1500, rhat: 1.01 } })).run.draws).toBe(run.draws);
});

test('a target that the first round meets adds nothing', async () => {
  expect((await finished({ until: { ess: 2 } })).run.draws).toBe(100);
});

test('a run stops at its most draws, and says that it fell short', async () => {
  const { run, summary } = await finished({ until: { ess: 1e6, mostDraws: 500 } });
  expect([run.status, run.draws]).toEqual(['done', 500]);
  expect(summary.warnings.map(({ code }) => code)).toContain('target-not-met');
});

test.each([{}, { rhat: 1 }, { ess: 10, es: 1 }])('the target %j is refused', async (until) => {
  const reply = await server.call('POST', '/runs', { ...request, until });
  expect([reply.statusCode, reply.json().detail]).toEqual([400, expect.stringContaining('until')]);
});
