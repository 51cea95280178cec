import { describe, expect, it } from 'vitest';
import { dataOf, evaluateAt, logNormal, simulate } from './support.js';

const count = `function count(p) {
  stop ~ dbern(p)
  if (stop == 1) { return 0 }
  return 1 + count(p)
}
`;

describe('a function', () => {
  it('runs in order, with names of its own', () => {
    const model = 'function f(x) { y <- x; x <- x + 1; y <- y * x; return y } model { x <- 3; y <- f(x) + x }';
    expect(Object.fromEntries(evaluateAt(model).values)).toEqual({ x: 3, y: 15 });
  });

  it('sees nothing of the model block or the data', () => {
    expect(evaluateAt('function f() { return d } model { y <- f() }', {}, { d: 1 }).logDensity).toBe(-Infinity);
  });

  it('changes a copy of an array argument, and may return an array', () => {
    const model = `function f(v) { for (k in 2:length(v)) { v[k] <- v[k] + v[k - 1] }; return v }
      model { s <- f(d); last <- d[3] }`;
    const { values } = evaluateAt(model, {}, { d: [1, 2, 3] });
    expect(Object.fromEntries(values)).toEqual({ 's[1]': 1, 's[2]': 3, 's[3]': 6, last: 3 });
  });

  it('weighs nothing after an early return', () => {
    const model =
      'function f() { for (k in 1:5) { weight(-k); if (k == 2) { return k } }; return 0 } model { y <- f() }';
    const { logDensity, values } = evaluateAt(model);
    expect([logDensity, values.get('y')]).toEqual([-3, 2]);
  });

  it('weighs once, though its statement has to wait for another', () => {
    const model = 'function f() { weight(-1); return 1 } model { y <- f() + late; late <- 1 }';
    expect(evaluateAt(model).logDensity).toBe(-1);
  });

  it('is not called from the side of an ifelse that is not chosen', () => {
    const { sites, logDensity } = evaluateAt(`${count}model { n <- ifelse(1, 0, count(0.5)) }`);
    expect([sites, logDensity]).toEqual([[], 0]);
  });

  it('stops a recursion that cannot end', () => {
    expect(() => simulate(`${count}model { n <- count(0) }`, dataOf({}), 1)).toThrow('nest beyond the limit');
    expect(simulate(`${count}model { n <- count(2) }`, dataOf({}), 1).logDensity).toBe(-Infinity);
  });
});

describe('the address of a site', () => {
  it('has each call that leads to it', () => {
    const state = { 'count@6:14/stop': 0, 'count@6:14/count@4:14/stop': 1 };
    const { sites, values, logDensity } = evaluateAt(`${count}model { n <- count(0.3) }`, state);
    expect([sites, values.get('n')]).toEqual([Object.keys(state), 1]);
    expect(logDensity).toBeCloseTo(Math.log(0.7 * 0.3), 12);
  });

  it('has the counters of the loops around a call, and around a scalar in a function', () => {
    const model = `function f() { for (k in 1:2) { u ~ dnorm(0, 1); v[k + 1] ~ dnorm(0, 1) }; return u }
model { for (i in 3:3) { for (j in 5:5) { y[i, j] <- f() } } }`;
    const sites = ['u[1]', 'v[2]', 'u[2]', 'v[3]'].map((element) => `f@2:54[3,5]/${element}`);
    expect(simulate(model, dataOf({}), 1).sites).toEqual(sites);
  });

  it('is numbered where a body draws one name twice', () => {
    const model = 'function f() { u ~ dnorm(0, 1); u ~ dnorm(u, 1); return u }\nmodel { y <- f() }';
    const { logDensity, values } = evaluateAt(model, { 'f@2:14/u': 1, 'f@2:14/u#2': 3 });
    expect(values.get('y')).toBe(3);
    expect(logDensity).toBeCloseTo(logNormal(1) + logNormal(3, 1), 12);
  });
});

it('draws from the prior for a caller that simulates', () => {
  const model = `${count}model { n <- count(0.4); x ~ dexp(2) T(n, ) }`;
  const draws = Array.from({ length: 2000 }, (_, seed) => simulate(model, dataOf({}), seed).values.get('x') ?? 0);
  // A geometric count, and then an exponential that has no memory of its bound.
  const [mean, variance] = [0.6 / 0.4 + 0.5, 0.6 / 0.4 ** 2 + 0.25];
  const error = draws.reduce((sum, x) => sum + x, 0) / draws.length - mean;
  expect(Math.abs(error)).toBeLessThan(4 * Math.sqrt(variance / draws.length));
});
