import { describe, expect, it } from 'vitest';
import { families } from '../../src/distributions/registry.js';
import { logMassBetween, sampleBetween } from '../../src/distributions/truncation.js';
import { Random } from '../../src/math/random.js';
import { logDensityOf, supportOf } from '../../src/reference/density.js';
import { cdfOf, expectClose, mostDistance, recorded, scalarFamily, scaledDistance } from './support.js';

it('has recorded values for every family with a distribution function', () => {
  const names = families.filter((family) => 'logCdf' in family).map(({ name }) => name);
  expect(new Set(recorded.map(({ name }) => name))).toEqual(new Set(names));
});

describe.each(recorded)('$name($parameters)', ({ name, parameters, points }) => {
  const family = scalarFamily(name);
  const inner = points.filter(([, , lower, upper]) => Math.min(lower, upper) > -Infinity);

  it('has the density of R', () => {
    for (const [x, logDensity] of points) {
      expectClose(logDensityOf(family, x, parameters), logDensity, 1e-9, 1e-9, `at ${x}`);
    }
  });

  it('has the tails of R', () => {
    for (const [x, , lower, upper] of points) {
      expectClose(family.logCdf(x, false, ...parameters), lower, 1e-10, 1e-11, `below ${x}`);
      expectClose(family.logCdf(x, true, ...parameters), upper, 1e-10, 1e-11, `above ${x}`);
    }
  });

  it('has the quantiles of R', () => {
    for (const [x, , lower, upper] of inner) {
      // A count is the quantile of a range of probabilities, so the recorded one is moved into that range.
      const nudge = !family.isDiscrete ? 0 : upper < lower ? 1e-9 : -1e-9;
      const quantile = family.quantile(Math.min(lower, upper) + nudge, upper < lower, ...parameters);
      expectClose(quantile, x, family.isDiscrete ? 0 : 1e-8, 0, `at ${x}`);
    }
  });

  it('ends where its support does', () => {
    const [lower, upper] = supportOf(family, parameters);
    const ends = [-Infinity, 0].map((logProbability) => family.quantile(logProbability, false, ...parameters));
    expect(ends.map((end) => end + 0)).toEqual([lower, upper]);
    expect([lower - 1, upper].map((x) => Math.exp(family.logCdf(x, false, ...parameters)))).toEqual([0, 1]);
    expect([lower - 1, upper + 1].map((x) => logDensityOf(family, x, parameters))).toEqual([-Infinity, -Infinity]);
  });

  it('draws from its distribution function', () => {
    const random = new Random(1, 0);
    const draws = Float64Array.from({ length: 50_000 }, () => family.sample(random, ...parameters));
    expect(scaledDistance(draws, cdfOf(name, ...parameters))).toBeLessThan(mostDistance);
    for (const x of [Math.min(...draws), Math.max(...draws)]) {
      expect(Number.isFinite(logDensityOf(family, x, parameters)), `the density at ${x}`).toBe(true);
    }
  });

  it('draws from its farthest tails when truncated to them', () => {
    const random = new Random(2, 0);
    const usable = inner.filter(([x]) => x === 0 || (Math.abs(x) > 1e-200 && Math.abs(x) < 1e200 && x !== 0.9999999));
    for (const isUpper of [false, true]) {
      const [x, , below, above] = usable.at(isUpper ? -1 : 0) as number[];
      const [lower, upper] = isUpper ? [family.isDiscrete ? x + 0.5 : x, Infinity] : [-Infinity, x];
      const logMass = isUpper ? above : below;
      expectClose(logMassBetween(family, lower, upper, ...parameters), logMass, 1e-9, 1e-10);
      const draws = Array.from({ length: 300 }, () => sampleBetween(family, random, lower, upper, ...parameters));
      expect(draws.every((draw) => draw >= lower && draw <= upper && Number.isFinite(draw))).toBe(true);
      const cdf = (at: number) => {
        const share = Math.exp(family.logCdf(at, isUpper, ...parameters) - logMass);
        return isUpper ? 1 - share : share;
      };
      const around = (at: number) => [at > 0 && at < 3e-308 ? 0 : cdf(family.isDiscrete ? at - 1 : at), cdf(at)];
      expect(scaledDistance(draws, around), `from ${lower} to ${upper}`).toBeLessThan(mostDistance);
    }
  });
});

it('notices a sampler whose scale is 5% off', () => {
  const random = new Random(3, 0);
  const draws = Float64Array.from({ length: 50_000 }, () => 1.05 * random.normal());
  expect(scaledDistance(draws, cdfOf('dnorm', 0, 1))).toBeGreaterThan(mostDistance);
});
