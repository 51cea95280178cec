// The forms of the BUGS language, each held against its log density in closed form.
import { describe, expect, it } from 'vitest';
import { logNormal, planOf, problemOf, started, valuesOf } from './support.js';

/** The log density at m = 0.5, less that of the prior. */
function logLikelihood(model: string, data = {}): number {
  const prior = 'm ~ dnorm(0, 1);';
  const text = model.includes('model {') ? model.replace('model {', `model { ${prior}`) : `${prior} ${model}`;
  return started(text, data, { m: 0.5 }).logDensity - logNormal(0.5, 0);
}

const sumAt = (mean: number, ...values: number[]) => values.reduce((sum, x) => sum + logNormal(x, mean), 0);

describe('the likelihood', () => {
  it.each([
    ['a number, indexed', 'y[1] ~ dnorm(m[1] * x[1], 1)', { y: 2, x: 3 }, sumAt(1.5, 2)],
    ['a vector of one, not indexed', 'y ~ dnorm(m * x, 1)', { y: [2], x: [3] }, sumAt(1.5, 2)],
    ['a loop over a vector', 'for (i in k) { y[i] ~ dnorm(m, 1) }', { k: [3, 1], y: [1, 2, 4] }, sumAt(0.5, 1, 4)],
    ['a loop with no turns', 'for (i in 3:2) { y[i] ~ dnorm(m, 1) }', { y: [1, 2, 4] }, 0],
    [
      'nested and vector indices',
      'y ~ dnorm(m * sum(x[k[j]]), 1)',
      { x: [1, 10, 100], k: [3, 1, 2], j: [2, 3], y: 2 },
      sumAt(5.5, 2),
    ],
    [
      'a ragged array',
      'for (g in 1:2) { for (j in 1:n[g]) { mu[g, j] <- m; y[g, j] ~ dnorm(mean(mu[g, 1:n[g]]), 1) } }',
      'n <- c(1, 2); y <- structure(c(1, 2, NA, 3), .Dim = c(2, 2))',
      sumAt(0.5, 1, 2, 3),
    ],
    [
      'rows found by offsets',
      'for (g in 1:3) { for (j in from[g]:(from[g + 1] - 1)) { y[j] ~ dnorm(m * g, 1) } }',
      { from: [1, 3, 3, 4], y: [1, 2, 4] },
      sumAt(0.5, 1, 2) + sumAt(1.5, 4),
    ],
    [
      'a var block that the data block sizes',
      'var z[N], idle[N]; data { N <- length(y); z <- y - mean(y) } model { for (i in 1:N) { z[i] ~ dnorm(m, 1) } }',
      { y: [1, 2, 6] },
      sumAt(0.5, -2, -1, 3),
    ],
    [
      'rep with a count for each element',
      'g <- rep(1:3, n); for (j in 1:3) { y[j] ~ dnorm(m * g[j], 1) }',
      { n: [2, 0, 1], y: [1, 2, 4] },
      sumAt(0.5, 1, 2) + sumAt(1.5, 4),
    ],
    [
      'a lazy operand that the data leave undefined',
      'if (on) { u ~ dnorm(0, 1) } y ~ dnorm(m + (on && u > 0), 1)',
      { on: 0, y: 2 },
      sumAt(0.5, 2),
    ],
    [
      'a matrix of weights',
      'y ~ dcat(m * A)',
      {
        y: 2,
        A: [
          [1, 2],
          [3, 4],
        ],
      },
      Math.log(3 / 10),
    ],
    [
      'inprod of a matrix and a vector',
      'y ~ dnorm(m * inprod(A, 1:4), 1)',
      {
        y: 2,
        A: [
          [0, 1],
          [0, 0],
        ],
      },
      sumAt(1.5, 2),
    ],
    ['no trials with no weights', 'y ~ dmulti(m * p, 0)', { y: [0, 0], p: [0, 0] }, 0],
    [
      'the zeros trick',
      'data { zero <- 0 } model { zero ~ dpois(1000 - logdensity.norm(2, m, 1)) }',
      {},
      sumAt(0.5, 2) - 1000,
    ],
    ['the ones trick', 'one ~ dbern(dnorm(2, m, 1) / 1000)', { one: 1 }, sumAt(0.5, 2) - Math.log(1000)],
    ['I(,) with a random parameter', 'y ~ dexp(m) I(1, )', { y: 3 }, Math.log(0.5) - 1.5],
    ['T(,) with a random parameter', 'y ~ dexp(m) T(1, )', { y: 3 }, Math.log(0.5) - 1],
  ])('is right for %s', (_, model, data, expected) => {
    expect(logLikelihood(model, data)).toBeCloseTo(expected, 9);
  });
});

it('draws a data block once for each seed, and takes its draws as observed', () => {
  const model = `data { for (i in 1:400) { y[i] ~ dnorm(3, 1) } }
    model { m ~ dflat(); for (i in 1:400) { y[i] ~ dnorm(m, 1) } }`;
  const [first, again, other] = [1, 1, 2].map((seed) => started(model, {}, { m: 0 }, seed));
  const y = valuesOf(first, 'y');
  expect(Math.abs(y.reduce((sum, x) => sum + x) / 400 - 3)).toBeLessThan(4 / Math.sqrt(400));
  expect(first.logDensity).toBeCloseTo(sumAt(0, ...y), 8);
  expect(valuesOf(again, 'y')).toEqual(y);
  expect(valuesOf(other, 'y')).not.toEqual(y);
});

it.each([
  ['a partly observed vector', 'y ~ dmulti(c(1, 1, 1), 4)', { y: [1, null, null] }, 'partly-observed', /y\[2\]/],
  [
    'counts with another total',
    'p ~ ddirch(c(1, 1)); y ~ dmulti(p, 5)',
    { y: [2, 2] },
    'outside-support',
    /c\(2, 2\).*sum to n/,
  ],
  ['data transformed as in WinBUGS', 'z <- sqrt(y); z ~ dnorm(0, 1)', { y: 2 }, 'defined-twice', /data block/],
  ['inprod of a number and a vector', 'y <- inprod(2, 1:3)', {}, 'shape-mismatch', /1 and 3/],
  ['a read of a gap', 'a[1] <- 1; a[3] <- 1; y ~ dnorm(sum(a), 1)', {}, 'missing-value', /a\[2\]/],
  [
    'I(,) in a function',
    'function f(m) { x ~ dnorm(m, 1) I(0, ); return x } model { y <- f(1) }',
    {},
    'cannot-truncate',
    /T\(,\)/,
  ],
])('refuses %s', (_, model, data, code, detail) => {
  expect(problemOf(() => planOf(model, data))).toMatchObject({ code, detail: expect.stringMatching(detail) });
});
