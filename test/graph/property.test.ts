// Random models through random transactions, held against the plain evaluator.
import { describe, expect, it } from 'vitest';
import { addressOf, forEachSite } from '../../src/graph/addresses.js';
import { NamedGraph } from '../../src/graph/by-name.js';
import { prepareModel } from '../../src/inference/prepare.js';
import { readModel } from '../../src/language/read-model.js';
import { Random } from '../../src/math/random.js';
import { evaluateModel } from '../../src/reference/evaluate.js';
import { randomModel } from '../support/random-models.js';

function siteValues({ graph }) {
  const values = new Map();
  forEachSite(graph, (node) => values.set(addressOf(graph, node), graph.cells[graph.nodes.cellOf(node)]));
  return values;
}

function expectAgreement(named, spec, data) {
  const sites = siteValues(named);
  const plain = evaluateModel(spec, data, (address) => sites.get(address) ?? Number.NaN);
  if (!Number.isFinite(plain.logDensity)) return expect(named.logDensity, plain.reason).toBe(-Infinity);
  const isNear = (found, wanted) => Object.is(found, wanted) || Math.abs(found - wanted) <= 1e-9 * (1 + Math.abs(wanted));
  expect([...sites.keys()].sort()).toEqual([...plain.sites].sort());
  expect(isNear(named.logDensity, plain.logDensity), `${named.logDensity} against ${plain.logDensity}`).toBe(true);
  for (const [name, value] of plain.values) expect(isNear(named.get(name), value), name).toBe(true);
}

describe('a graph agrees with the plain evaluator', () => {
  it.each(Array.from({ length: Number(process.env.MODELS ?? 300) }, (_, seed) => seed))('on random model %i', (seed) => {
    const { text, data } = randomModel(seed);
    const spec = readModel(text);
    const random = new Random(seed, 2);
    try {
      const named = new NamedGraph(prepareModel(spec, data), seed);
      expectAgreement(named, spec, data);
      for (let step = 0; step < 25; step++) {
        const [before, density] = [siteValues(named), named.logDensity];
        const [site, value] = [...before][random.below(before.size)];
        named.begin();
        named.set(site, Number.isInteger(value) ? value + (random.below(2) ? 1 : -1) : value + 0.5 * random.normal());
        named.propagate();
        expectAgreement(named, spec, data);
        if (named.logDensity > -Infinity && random.below(3) > 0) named.commit();
        else {
          named.rollback();
          expect([siteValues(named), named.logDensity]).toEqual([before, density]);
        }
        expectAgreement(named, spec, data);
      }
    } catch (error) {
      error.message += `\n${text}`;
      throw error;
    }
  });
});
