import { describe, expect, it } from 'vitest';
import { evaluateAt, logNormal } from './support.js';

const valuesOf = (body: string, given = {}) => Object.fromEntries(evaluateAt(`model { ${body} }`, {}, given).values);

describe('the model block', () => {
  it('gives one result for every order of its statements', () => {
    const statements = ['for (i in 1:n) { y[i] ~ dnorm(m, sd = 2) }', 'm <- 2 * x', 'x ~ dnorm(0, 1)', 'n <- 2'];
    const orders = (rest: string[]): string[][] =>
      rest.length === 0 ? [[]] : rest.flatMap((s, i) => orders(rest.toSpliced(i, 1)).map((order) => [s, ...order]));
    for (const order of orders(statements)) {
      const { logDensity, values, sites } = evaluateAt(`model { ${order.join('\n')} }`, { x: 0.3 }, { y: [1, -2] });
      expect(logDensity).toBeCloseTo(logNormal(0.3) + logNormal(1, 0.6, 2) + logNormal(-2, 0.6, 2), 12);
      expect(Object.fromEntries(values)).toEqual({ x: 0.3, m: 0.6, n: 2, 'y[1]': 1, 'y[2]': -2 });
      expect(sites).toEqual(['x']);
    }
  });

  it('follows a long chain that runs against its loop', () => {
    expect(valuesOf('for (i in 1:4999) { x[i] <- x[i + 1] + 1 }; x[5000] <- 0')['x[1]']).toBe(4999);
  });

  it('makes a site of each missing value', () => {
    const model = 'model { for (i in 1:length(y)) { y[i] ~ dnorm(0, 1) }; total <- sum(y) }';
    const { logDensity, sites, values } = evaluateAt(model, { 'y[2]': 5 }, { y: [1, null, 3] });
    expect(sites).toEqual(['y[2]']);
    expect(values.get('total')).toBe(9);
    expect(logDensity).toBeCloseTo(logNormal(1) + logNormal(5) + logNormal(3), 12);
  });

  it('waits for all of a variable before it reads the whole', () => {
    expect(valuesOf('s <- sum(x[]); x[1] <- 1; for (i in 2:n) { x[i] <- i }; n <- x[1] + 3').s).toBe(10);
  });

  it('takes shapes from declarations and data from the data block', () => {
    const model = 'var x[n]; data { n <- 2; for (i in 1:n) { y[i] <- i } } model { x[] <- y; y[2] ~ dnorm(0, 1) }';
    const { logDensity, values, sites } = evaluateAt(model);
    expect([values.get('x[1]'), values.get('x[2]'), sites]).toEqual([1, 2, []]);
    expect(logDensity).toBeCloseTo(logNormal(2), 12);
  });

  it('weighs only the branch that is taken', () => {
    const model = 'model { b ~ dbern(0.2); if (b) { x ~ dexp(3); weight(-7) } else { x ~ dnorm(0, 1); u <- x } }';
    const taken = evaluateAt(model, { b: 1, x: 2 });
    expect(taken.logDensity).toBeCloseTo(Math.log(0.2) + Math.log(3) - 6 - 7, 12);
    expect(taken.values.has('u')).toBe(false);
    expect(evaluateAt(model, { b: 0, x: 2 }).logDensity).toBeCloseTo(Math.log(0.8) + logNormal(2), 12);
  });

  it('has as many sites as a random loop has turns', () => {
    const model = 'model { s <- sum(x[1:K]); for (k in 1:K) { x[k] ~ dnorm(k, 1) }; K ~ dpois(2) }';
    const none = evaluateAt(model, { K: 0 });
    expect([none.sites, none.values.get('s')]).toEqual([['K'], 0]);
    expect(none.logDensity).toBeCloseTo(-2, 12);
    const two = evaluateAt(model, { K: 2, 'x[1]': 1, 'x[2]': 4 });
    expect(two.values.get('s')).toBe(5);
    expect(two.logDensity).toBeCloseTo(Math.log(2) - 2 + logNormal(0) + logNormal(2), 12);
  });

  it('adds weights, conditions and observations', () => {
    const model = 'model { x ~ dunif(0, 4); weight(-x); condition(x > 1); observe 2 * x ~ dexp(scale = 2) }';
    expect(evaluateAt(model, { x: 3 }).logDensity).toBeCloseTo(-Math.log(4) - 3 - Math.log(2) - 3, 12);
    expect(evaluateAt(model, { x: 0.5 }).logDensity).toBe(-Infinity);
  });

  it('converts named parameters, in any order', () => {
    const at = (body: string) =>
      evaluateAt(
        `model { ${body} }`,
        {},
        {
          y: [3, 2],
          S: [
            [4, 0],
            [0, 9],
          ],
        },
      ).logDensity;
    expect(at('y[1] ~ dnorm(var = 4, 1)')).toBeCloseTo(logNormal(3, 1, 2), 12);
    expect(at('y[1] ~ dweib(2, scale = 6)')).toBeCloseTo(Math.log(1 / 6) - 0.25, 12);
    expect(at('y ~ dmnorm(cov = S, mean = c(1, 0))')).toBeCloseTo(logNormal(3, 1, 2) + logNormal(2, 0, 3), 12);
  });

  it.each(['dsum', 'sum'])('holds a state to an observed %s', (name) => {
    const at = (a: number) => evaluateAt(`model { a ~ dexp(1); y ~ ${name}(a, 0.2) }`, { a }, { y: 0.3 }).logDensity;
    expect([at(0.1), at(0.11)]).toEqual([-0.1, -Infinity]);
  });

  it('refuses an element that is defined twice', () => {
    expect(() => valuesOf('x[1:2] <- c(1, 2); x[2] <- 3')).toThrow('x[2] is defined twice');
  });
});

describe('a state has density 0', () => {
  it.each([
    ['an index beyond the data, in a map that nothing reads', 'm <- d[k + 1]'],
    ['an index of 0', 'm <- d[k - 2]'],
    ['an index that is not whole', 'm <- d[k / 4 + 1]'],
    ['an element that no statement defines', 'x[1] <- 1; x[3] <- 1; m <- x[k]'],
    ['a name from a branch not taken', 'if (k == 1) { u <- 1 }; m <- u'],
    ['invalid parameters', 'observe 0 ~ dnorm(0, 1 - k)'],
    ['a negative sd, though its square is valid', 'observe 0 ~ dnorm(0, sd = 1.5 - k)'],
    ['a value outside the support', 'observe k ~ dunif(0, 1.5)'],
    ['a count that is not whole', 'observe 1 / k ~ dpois(1)'],
    ['a NaN term', 'weight(sqrt(1 - k))'],
  ])('with %s', (_cause, body) => {
    const at = (k: number) => evaluateAt(`model { k ~ dpois(1); ${body} }`, { k }, { d: [5, 6] });
    expect(at(2)).toMatchObject({ logDensity: -Infinity, reason: expect.any(String) });
  });

  it.each(['ifelse(k < 2, d[k + 1], 7)', '7 + (k < 2 && d[k + 1] > 0)', '6 + (k == 2 || d[k + 1] > 0)'])(
    'but not for what %s leaves unread',
    (expression) => {
      const { logDensity, values } = evaluateAt(`model { k ~ dpois(1); m <- ${expression} }`, { k: 2 }, { d: [5, 6] });
      expect(values.get('m')).toBe(7);
      expect(logDensity).toBeCloseTo(-1 - Math.log(2), 12);
    },
  );
});

describe('bounds', () => {
  const at = (bounded: string, x: number) =>
    evaluateAt(`model { r ~ dunif(1.5, 2.5); fixed <- 2 * one; x ~ ${bounded} }`, { r: 2, x }, { one: 1 }).logDensity;
  const whole = Math.log(2) - 6;

  it.each(['dexp(r) T(1, )', 'dexp(2) T(r - 1, )', 'dexp(fixed) I(one, )'])('divide %s by the mass kept', (law) => {
    expect(at(law, 3)).toBeCloseTo(whole + 2, 12);
    expect(at(law, 0.5)).toBe(-Infinity);
  });

  it.each(['dexp(r) I(1, )', 'dexp(2) I(r - 1, )'])('only restrict %s', (law) => {
    expect(at(law, 3)).toBeCloseTo(whole, 12);
    expect(at(law, 0.5)).toBe(-Infinity);
  });

  it('include both ends for a discrete family', () => {
    expect(at('dpois(r) T(1, 3)', 1)).toBeCloseTo(Math.log(2 / (2 + 2 + 8 / 6)), 12);
    expect(at('dcat(c(1, 2, 3, 4)) T(2, 3)', 3)).toBeCloseTo(Math.log(3 / 5), 12);
  });
});

describe('arrays', () => {
  const A = [
    [1, 2, 3],
    [4, 5, 6],
  ];

  it.each([
    ['c(A)', [1, 4, 2, 5, 3, 6]],
    ['rep(A[, 1:2], 2)', [1, 4, 2, 5, 1, 4, 2, 5]],
    ['rep(A[1, ], c(2, 0, 1))', [1, 1, 3]],
    ['dim(A[2, ])', [3]],
    ['dim(A[1:1, 2:3])', [2]],
    ['A[2, c(3, 1)]', [6, 4]],
    ['A[1, 1:2] + A[, 3]', [4, 8]],
    ['A %*% c(1, 0, 2)', [7, 16]],
    ['c(1, 2) %*% A', [9, 12, 15]],
    ['c(A %*% t(A))', [14, 32, 32, 77]],
    [
      'c(mean(A), sd(A[1, ]), prod(A[2, ]), min(A, 0), inprod(A[1, ], A[2, ]), sum(A[1, 1:0]))',
      [3.5, 1, 120, 0, 32, 0],
    ],
  ])('%s', (expression, expected) => {
    expect(Object.values(valuesOf(`v <- ${expression}`, { A }))).toEqual(expected);
  });
});
