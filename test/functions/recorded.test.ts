import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { families } from '../../src/distributions/registry.js';
import { functions } from '../../src/functions/registry.js';
import { evaluateFormula } from '../../src/reference/formula.js';
import { expectClose, recorded } from '../distributions/support.js';

/** Written by record.R. */
const { data, values } = JSON.parse(readFileSync(new URL('fixtures/values.json', import.meta.url), 'utf8'));
for (const array of Object.values<{ values: ArrayLike<number> }>(data)) array.values = Float64Array.from(array.values);

it.each(Object.entries<number[]>(values))('%s is as recorded', (expression, expected) => {
  const actual = evaluateFormula(expression, data).values;
  expect(actual.length).toBe(expected.length);
  for (const [index, value] of expected.entries()) expectClose(actual[index], value, 1e-9, 0, `element ${index}`);
});

const words = new Set(Object.keys(values).flatMap((expression) => expression.match(/[a-z][\w.]*|[^\w\s(]+/g) ?? []));

it('has a recorded value for every function that a model may call', () => {
  const missing = [...functions].filter(([name, entry]) => !entry.isInternal && !entry.family && !words.has(name));
  // The unary minus is recorded under its sign.
  expect(missing.map(([name]) => name)).toEqual(['negate']);
});

it('has a recorded density for every proper family', () => {
  const isRecorded = (name: string) =>
    words.has(`logdensity.${name.slice(1)}`) || recorded.some((entry) => entry.name === name);
  expect(families.map(({ name }) => name).filter((name) => !isRecorded(name))).toEqual(['dflat', 'dhalfflat']);
});
