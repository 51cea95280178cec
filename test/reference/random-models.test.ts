import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/language/read-model.js';
import { evaluateModel } from '../../src/reference/evaluate.js';
import { allFeatures, fixedFeatures, randomModel } from '../support/random-models.js';
import { simulate } from './support.js';

const seeds = (length: number) => Array.from({ length }, (_, seed) => seed);

describe('random models', () => {
  it('depend on the seed alone', () => {
    expect(randomModel(7)).toEqual(randomModel(7));
    expect(new Set(seeds(200).map((seed) => randomModel(seed).text)).size).toBe(200);
  });

  it.each(allFeatures)('with %s mostly have a finite density under the prior', (feature) => {
    const finite = seeds(60).filter((seed) => {
      const { text, data } = randomModel(seed, [feature]);
      return Number.isFinite(simulate(text, data, seed).logDensity);
    });
    expect(finite.length).toBeGreaterThanOrEqual(feature === 'randomIndex' || feature === 'weights' ? 50 : 60);
  });

  it('keep their sites when they have only fixed features', () => {
    for (const seed of seeds(60)) {
      const { text, data } = randomModel(seed, fixedFeatures);
      const [one, other] = [1, 2].map((stream) => simulate(text, data, stream));
      if (Number.isFinite(one.logDensity + other.logDensity))
        expect(one.sites.toSorted()).toEqual(other.sites.toSorted());
    }
  });

  it('have the same density with their statements reversed', () => {
    for (const seed of seeds(300)) {
      const { text, data } = randomModel(seed);
      const { state, logDensity, values, sites } = simulate(text, data, seed);
      const spec = readModel(text);
      const again = evaluateModel({ ...spec, body: spec.body.toReversed() }, data, (site) => state.get(site) ?? NaN);
      expect(again.logDensity, text).toBeCloseTo(logDensity, 9);
      expect(again.values, text).toEqual(values);
      expect(again.sites.toSorted(), text).toEqual(sites.toSorted());
    }
  });
});
