// Where JAGS departs from plain floating point. The expected values are what JAGS 4.3.1 gives.
import { describe, expect, it } from 'vitest';
import { planOf, problemOf, started, valuesOf } from './support.js';

describe('equality', () => {
  it.each([
    ['equals(x + 0.2, 0.3)', 1],
    ['x + 0.2 == 0.3', 0],
    ['x + 0.2 != 0.3', 1],
    ['equals(x + 1.0E-15, 0.1)', 1],
    ['equals(x + 1.0E-14, 0.1)', 0],
    ['equals(x * 10000 + 1.0E-13, 1000)', 0],
    ['step(0.3 - (x + 0.2))', 0],
  ])('%s is %d at 0.1, whether that is data or a draw', (expression, expected) => {
    expect(started(`r <- ${expression}`, { x: 0.1 }).get('r')).toBe(expected);
    expect(started(`x ~ dunif(0, 1); r <- ${expression}`, {}, { x: 0.1 }).get('r')).toBe(expected);
  });
});

describe('0 times infinity', () => {
  it('is 0 in a saturated likelihood that the data fix', () => {
    const model = 'for (i in 1:3) { s[i] <- r[i] * log(r[i] / 4) + (4 - r[i]) * log(1 - r[i] / 4) }';
    expect(valuesOf(started(model, { r: [0, 2, 4] }), 's')).toEqual([0, 4 * Math.log(0.5), 0]);
  });

  it.each([
    'z * log(z * p)',
    'log(z * p) * z',
    'z * (1 + 2 * log(z))',
    'y * log(z)',
    'z * big',
    'z * cloglog(z)',
    'y * shifted',
  ])('leaves the zeros trick its state z = 0 in %s', (term) => {
    const model = `z ~ dbern(0.5); p ~ dunif(0, 1); logged <- log(z); shifted <- logged + p; zero ~ dpois(3 - ${term})`;
    const graph = started(model, { zero: 0, y: 0, big: 'Infinity' }, { z: 0, p: 0.5 });
    expect(graph.logDensity).toBeCloseTo(Math.log(0.5) - 3, 12);
  });

  it('does not give a remainder by 0 a value', () => {
    expect(started('r <- 3 %% 0').get('r')).toBeNaN();
  });

  it('leaves other multiples infinite', () => {
    expect(started('z ~ dbern(0.5); r <- (z + 2) * log(z)', {}, { z: 0 }).get('r')).toBe(-Infinity);
  });

  it.each(['k * log(x[i] / 2)', 'b * log(x[i] + k)'])('costs nothing in %s, which cannot meet it', (mean) => {
    const model = `b ~ dnorm(0, 1); k ~ dpois(1); for (i in 1:3) { y[i] ~ dnorm(${mean}, 1) }`;
    const sizeOf = (text) => planOf(text, { x: [1, 3, 9], y: [1, 2, 4] }).plates.at(-1).value.size;
    expect(sizeOf(model)).toBe(sizeOf(model.replace('log', 'sin')));
  });
});

describe('numbers that are nearly whole', () => {
  const binomial = 'p ~ dunif(0, 1); for (i in 1:2) { y[i] ~ dbin(p, 100) }';

  it('serve as observed counts', () => {
    const at = (y) => started(binomial, { y }, { p: 0.1 }).logDensity;
    expect(0.07 * 100).not.toBe(7);
    expect(at([0.07 * 100, 14 - 1e-9])).toBe(at([7, 14]));
    expect(problemOf(() => at([7.00001, 14])).detail).toMatch(/y\[1\].*7\.00001/);
  });

  it('serve as indices on either side', () => {
    const model = 'r[k] <- x[k]';
    expect(started(model, { x: [5, 6, 7], k: (0.1 + 0.2) * 10 }).get('r[3]')).toBe(7);
    expect(started(model, { x: [5, 6, 7], k: 3 - 1e-15 }).get('r[3]')).toBe(7);
    expect(problemOf(() => planOf(model, { x: [5, 6, 7], k: 2 + 1e-9 })).code).toBe('index-out-of-range');
  });
});
