import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { withTables } from '../../scripts/language-tables.mjs';
import { distributions } from '../../src/distributions/registry.js';
import { functions } from '../../src/functions/registry.js';
import { dataOf, simulate } from '../reference/support.js';

const pageOf = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');

it('the tables of the language reference are current', () => {
  const page = pageOf('language.md');
  expect(page, 'Run "npm run language-tables".').toBe(withTables(page, distributions, functions));
});

it.each(['language.md', 'json-graph.md', 'from-jags.md'])('each model in %s has a density', (name) => {
  const models = [...pageOf(name).matchAll(/^```(?:bugs|json)\n(.*?)^```/gms)].map(([, model]) => model);
  expect(models).not.toEqual([]);
  const data = dataOf({ N: 3, x: [0.5, 1, 2], y: [1, 0, 1] });
  for (const model of models) expect(simulate(model, data, 1).logDensity, model).toBeGreaterThan(-Infinity);
});
