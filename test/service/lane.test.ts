// A sampling thread whose slice will not end.
import { expect, onTestFinished, test } from 'vitest';
import { readModel } from '../../src/language/read-model.js';
import { prepare } from '../../src/service/planning/prepared.js';
import { Lane } from '../../src/service/sampling/lane.js';

test('an abandoned slice is stopped, and the runs that shared its thread go on to the same draws', async () => {
  const lane = new Lane();
  onTestFinished(() => lane.close());
  const { plan } = prepare(readModel('model { x ~ dnorm(0, 1) }'), new Map(), '{}');
  const workOf = (run, thin) => {
    const fields = { method: 'mcmc', chains: 1, warmup: 0, thin, seed: 1, options: {} };
    return { run, program: { plan, fields, inits: [] } };
  };
  const [bystander, stuck] = [workOf('bystander', 1), workOf('stuck', 1e15)];
  const job = { chain: 0, untilDraws: 5, milliseconds: 1e9 };
  const before = await lane.advance(bystander, job);

  const slice = lane.advance(stuck, job);
  lane.abandon(stuck);
  await expect(slice).rejects.toThrow(/abandoned/);
  expect(before.chunk.count).toBe(5);
  expect((await lane.advance(bystander, job)).chunk).toEqual(before.chunk);
});
