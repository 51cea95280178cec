// The samplers of families that take or give arrays. Their densities are held against JAGS in test/functions.
import { describe, expect, it } from 'vitest';
import { distributions, families } from '../../src/distributions/registry.js';
import { sizeOf } from '../../src/math/array.js';
import { invertDefinite } from '../../src/math/linear-algebra.js';
import { Random } from '../../src/math/random.js';
import { logDensityOf, rankedParameters, shapeOfDraw } from '../../src/reference/density.js';
import { cdfOf, matrix, mostDistance, scaledDistance } from './support.js';

const count = 20_000;

function drawsOf(name, parameters, length = count): Float64Array[] {
  const family = distributions.get(name);
  const [random, given] = [new Random(4, 0), rankedParameters(family, parameters)];
  const size = sizeOf(shapeOfDraw(family, parameters));
  return Array.from({ length }, () => {
    const draw = new Float64Array(size).fill(Number.NaN);
    if (family.kind === 'tabulated') draw[0] = family.sample(random, given);
    else family.sample(random, given, draw);
    return draw;
  });
}

function densityAt(name, parameters, values) {
  const family = distributions.get(name);
  return logDensityOf(family, { shape: shapeOfDraw(family, parameters), values }, parameters);
}

function expectLaw(draws, statistic: (draw: Float64Array) => number, cdf) {
  expect(scaledDistance(draws.map(statistic), cdf)).toBeLessThan(mostDistance);
}

function inverseOf(values) {
  const inverse = new Float64Array(9);
  invertDefinite(values, 3, inverse);
  return inverse;
}

const dot = (one, other) => one.reduce((sum, value, index) => sum + value * other[index], 0);
const form = (values, [a, b, c]) => dot(values, [a * a, a * b, a * c, a * b, b * b, b * c, a * c, b * c, c * c]);
const correlation = (values, row, column) => values[3 * row + column] / Math.sqrt(values[4 * row] * values[4 * column]);

const centre = [1, -2, 30];
const spread = matrix([2, 1.1, -0.9], [1.1, 1, 0.2], [-0.9, 0.2, 4]);
const intensities = matrix([-1, 0.7, 0.3], [0.2, -0.5, 0.3], [0, 0, 0]);

describe.each([[[1, 0, 0]], [[0, 0, 1]], [[1, -1, 0.5]], [[0.3, 2, -1]]])('along %j', (direction) => {
  const [mean, precision] = [dot(centre, direction), 1 / form(inverseOf(spread.values), direction)];
  const project = (draw) => dot(draw, direction);

  it('dmnorm and dmnorm.vcov are normal, and dmt is t', () => {
    expectLaw(drawsOf('dmnorm', [centre, spread]), project, cdfOf('dnorm', mean, precision));
    const byCovariance = cdfOf('dnorm', mean, 1 / form(spread.values, direction));
    expectLaw(drawsOf('dmnorm.vcov', [centre, spread]), project, byCovariance);
    expectLaw(drawsOf('dmt', [centre, spread, 2.5]), project, cdfOf('dt', mean, precision, 2.5));
  });

  it('dwish is a multiple of chi-squared', () => {
    expectLaw(drawsOf('dwish', [spread, 3.5]), (draw) => form(draw, direction) * precision, cdfOf('dchisqr', 3.5));
  });
});

describe.each([0, 1, 2])('element %i', (index) => {
  const next = (index + 1) % 3;

  it('of dscaled.wishart has a half-t standard deviation and a beta correlation', () => {
    const scales = [1, 5, 0.1];
    const draws = drawsOf('dscaled.wishart', [scales, 3]).map(inverseOf);
    expectLaw(draws, (draw) => 1 / draw[4 * index], cdfOf('dscaled.gamma', scales[index], 3));
    expectLaw(draws, (draw) => (correlation(draw, index, next) + 1) / 2, cdfOf('dbeta', 1.5, 1.5));
  });

  it('of dlkj has a beta correlation, and a beta partial correlation', () => {
    const draws = drawsOf('dlkj', [0.8, 3]);
    expectLaw(draws, (draw) => (draw[3 * index + next] + 1) / 2, cdfOf('dbeta', 1.3, 1.3));
    expectLaw(draws.map(inverseOf), (draw) => (correlation(draw, index, next) + 1) / 2, cdfOf('dbeta', 0.8, 0.8));
  });

  it('of ddirch is beta, and of dmulti binomial', () => {
    const weights = [0.3, 2, 5, 0];
    const [own, element] = [weights[index], (draw) => draw[index]];
    expectLaw(drawsOf('ddirch', [weights]), element, cdfOf('dbeta', own, 7.3 - own));
    expectLaw(drawsOf('dmulti', [weights, 500]), element, cdfOf('dbin', own / 7.3, 500));
  });
});

it('normalises dscaled.wishart: under it, the ratio of another density to it has mean 1', () => {
  const [own, other] = [
    [[1, 2], 3],
    [matrix([4, 0], [0, 12]), 4],
  ];
  const ratios = drawsOf('dscaled.wishart', own, 2000).map((draw) =>
    Math.exp(densityAt('dwish', other, draw) - densityAt('dscaled.wishart', own, draw)),
  );
  const mean = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
  const error = Math.sqrt((dot(ratios, ratios) / ratios.length - mean * mean) / ratios.length);
  expect(Math.abs(mean - 1)).toBeLessThan(Math.min(4 * error, 0.2));
});

it('draws dnormmix from the mixture of distribution functions', () => {
  const [first, second] = [cdfOf('dnorm', 0, 1), cdfOf('dnorm', 2, 9)];
  const cdf = (x) => first(x).map((share) => 0.25 * share + 0.75 * second(x)[0]);
  expectLaw(
    drawsOf('dnormmix', [
      [0, 2],
      [1, 9],
      [1, 3],
    ]),
    ([x]) => x,
    cdf,
  );
});

const finite = [
  ['dcat', [[2, 0, 1, 5]]],
  ['dinterval', [1.5, [1, 2]]],
  ['dmstate', [2, 1.5, intensities]],
  ['dmulti', [[0, 2, 1, 0, 3], 3]],
  ['dordered.logit', [0.4, [-1, 0.5, 2]]],
  ['dordered.probit', [0.4, [-1, 0.5, 2]]],
  ['dsample', [[1, 2, 0, 3, 9], 2]],
] as const;

it.each(finite)('draws each value of %s as often as its density says', (name, parameters) => {
  const tally = new Map<string, number>();
  for (const draw of drawsOf(name, parameters)) tally.set(draw.join(), (tally.get(draw.join()) ?? 0) + 1);
  let total = 0;
  for (const [key, times] of tally) {
    const chance = Math.exp(densityAt(name, parameters, Float64Array.from(key.split(','), Number)));
    expect(Math.abs(times - count * chance), key).toBeLessThanOrEqual(4.5 * Math.sqrt(count * chance * (1 - chance)));
    total += chance;
  }
  expect(total).toBeCloseTo(1, 12);
});

const extreme = [
  ['ddirch', [[1e-4, 0, 1e-4, 1e-3]]],
  ['dlkj', [0.01, 4]],
  ['dlkj', [2, 1]],
  ['dmnorm', [centre, spread]],
  ['dmnorm.vcov', [[0, 0], matrix([1e-12, 0.999], [0.999, 1e12])]],
  ['dmt', [centre, spread, 0.1]],
  [
    'dnormmix',
    [
      [0, 1e6],
      [1, 1e6],
      [0, 1],
    ],
  ],
  ['dscaled.wishart', [[1e-3, 1, 1e3], 0.1]],
  ['dwish', [spread, 2.01]],
] as const;

it.each(extreme)('keeps draws of %s in its support for extreme parameters', (name, parameters) => {
  const outside = drawsOf(name, parameters, 300).filter((draw) => !Number.isFinite(densityAt(name, parameters, draw)));
  expect(outside).toEqual([]);
});

it('draws from every family that is not scalar', () => {
  const names = families.filter(({ kind }) => kind !== 'scalar').map(({ name }) => name);
  expect(new Set([...finite, ...extreme].map(([name]) => name))).toEqual(new Set(names));
});
