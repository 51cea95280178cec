// A plan is made in one thread and run in another. That must change nothing.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { runChain } from '../inference/support.js';
import { useApp } from './support.js';

const server = useApp(1);

test('the first run of a server has the draws of a chain that is planned and run in one thread', async () => {
  const model = `model {
    for (j in 1:30) {
      level[j] ~ dnorm(meanLevel, levels)
      slope[j] ~ dnorm(meanSlope, slopes)
      for (t in 1:5) { y[j, t] ~ dnorm(level[j] + slope[j] * x[t], noise) }
    }
    meanLevel ~ dnorm(0, 0.01); meanSlope ~ dnorm(0, 0.01)
    levels ~ dgamma(1, 1); slopes ~ dgamma(1, 1); noise ~ dgamma(1, 1)
  }`;
  const x = [-2, -0.5, 0, 1, 2.5];
  const y = Array.from({ length: 30 }, (_, j) =>
    x.map((time) => Math.sin(j) + Math.cos(j * j) * time + Math.sin(j * time)),
  );
  const fields = { data: { x, y }, chains: 1, warmup: 100, seed: 1, monitor: ['slopes'] };
  const { id } = await server.ok('POST', '/runs', { model, draws: 20, ...fields });
  await server.wait(id);
  const { chains } = await server.ok('GET', `/runs/${id}/draws`);
  expect(chains[0].slopes).toEqual(runChain(model, 20, fields).draws.map(({ slopes }) => slopes));
});

test('two new threads give different ids to their first terms', async () => {
  const module = new URL('../../dist/src/plan/terms/term.js', import.meta.url);
  const script = `import('${module}').then(({ uniqueId }) => require('node:worker_threads').parentPort.postMessage(uniqueId()))`;
  const [[first], [second]] = await Promise.all([0, 1].map(() => once(new Worker(script, { eval: true }), 'message')));
  expect(Math.abs(first - second)).toBeGreaterThan(1e9);
});
