import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { functions } from '../../src/functions/registry.js';
import { Random } from '../../src/math/random.js';

const awkward = [Number.NaN, -Infinity, -1e300, -3, -0.5, 0, 1e-300, 0.5, 1, 7, 1e300, Infinity];
const primitives = [...new Set(functions.values())].filter((entry) => entry.kind === 'primitive');

// Constant folding calls a primitive before any check of its operands, so a loop in one would hang the planner.
it.each(primitives)('$name returns for operands far outside its domain', ({ parameters, evaluate }) => {
  const random = new Random(5, 0);
  const call = () => evaluate(...parameters.map(() => awkward[random.below(awkward.length)]));
  const results = () => Array.from({ length: 150 }, call);
  // Only this kind of time limit can stop a loop that never yields.
  const run = () => runInNewContext('results()', { results }, { timeout: 100_000 });
  expect(new Set(run().map((result) => typeof result))).toEqual(new Set(['number']));
});
