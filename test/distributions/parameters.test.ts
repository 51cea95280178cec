import { expect, it } from 'vitest';
import { distributions } from '../../src/distributions/registry.js';
import { logMassBetween, sampleBetween } from '../../src/distributions/truncation.js';
import { readModel } from '../../src/language/read-model.js';
import { Random } from '../../src/math/random.js';
import { evaluateModel } from '../../src/reference/evaluate.js';
import { evaluateFormula } from '../../src/reference/formula.js';
import { expectClose, matrix, scalarFamily } from './support.js';

const data = {
  S: matrix([2, 0.5], [0.5, 1]),
  Asymmetric: matrix([4, 1], [1.001, 3]),
  Indefinite: matrix([1, 2], [2, 1]),
  Singular: matrix([0.1, 0.3], [0.3, 0.9]),
  Q: matrix([-1, 1], [2, -2]),
};
const value = (text: string) => evaluateFormula(text, data).values[0];

function observed(statement: string) {
  const spec = readModel(`model { observe ${statement} }`);
  return evaluateModel(spec, new Map(Object.entries(data)), () => Number.NaN).logDensity;
}

it.each([
  ['1', 'dnorm(0, sd = 2)', 'dnorm(0, 0.25)'],
  ['1', 'dnorm(var = 2, mean = 3)', 'dnorm(3, 0.5)'],
  ['1', 'dlnorm(meanlog = 1, sdlog = 2)', 'dlnorm(1, 0.25)'],
  ['1', 'dgamma(2, scale = 4)', 'dgamma(2, 0.25)'],
  ['1', 'dlogis(0, scale = 4)', 'dlogis(0, 0.25)'],
  ['1', 'dweibull(2, scale = 4)', 'dgen.gamma(1, 0.25, 2)'],
  ['1', 'dcauchy(3, 2)', 'dt(3, 0.25, 1)'],
  ['1', 'dchisq(3)', 'dnchisq(3, 0)'],
  ['1', 'dbinom(size = 4, prob = 0.2)', 'dbin(0.2, 4)'],
  ['1', 'dnbinom(0.2, 4)', 'dnegbin(0.2, 4)'],
  ['1', 'dggamma(2, 3, 1)', 'dgamma(2, 3)'],
  ['1', 'dnormmix(c(0, 2), sd = c(1, 2), p = c(1, 3))', 'dnormmix(c(0, 2), c(1, 0.25), c(1, 3))'],
  ['c(0.3, 0.7)', 'ddirich(c(2, 3))', 'ddirch(c(2, 3))'],
  ['c(1, 2)', 'dmnorm(c(0, 3), cov = S)', 'dmnorm.vcov(c(0, 3), S)'],
  ['c(1, 2)', 'dmnorm(c(0, 3), prec = S)', 'dmnorm.vcov(c(0, 3), prec = S)'],
  ['c(1, 2)', 'dmt(c(0, 3), cov = S, df = 4)', 'dmt(c(0, 3), inverse(S), 4)'],
  ['S', 'dwish(scale = S, df = 4)', 'dwish(inverse(S), 4)'],
])('at %s, %s equals %s', (x, one, other) => {
  expect(observed(`${x} ~ ${one}`)).toBeCloseTo(observed(`${x} ~ ${other}`), 12);
  expect(observed(`${x} ~ ${one}`)).toBeGreaterThan(-Infinity);
});

it.each([
  'inverse(Asymmetric)',
  'inverse(Indefinite)',
  'logdet(Singular)',
  'mexp(S / 0)',
  'sort(c(1, 0 / 0))',
  'interp.lin(1, c(2, 2), c(0, 1))',
  'dnorm(0, 0, -1)',
  'dnorm(0 / 0, 0, 1)',
  'pgamma(1, 0, 1)',
  'ppois(0 / 0, 1)',
  'qnorm(1.5, 0, 1)',
  'dhyper(1, 2, 2, 5, 1)',
  'logdensity.mnorm(c(0, 0), c(0, 0), Asymmetric)',
  'logdensity.mnorm(c(0, 0, 0), c(0, 0, 0), S)',
  'logdensity.mnorm(c(0, 0, 0), c(0, 0), S)',
  'logdensity.mnorm.vcov(c(0, 0), c(0, 0), Singular)',
  'logdensity.wish(S, S, 1)',
  'logdensity.scaled.wishart(S, c(1, 0), 2)',
  'logdensity.dirch(c(0.5, 0.5), c(0, 0))',
  'logdensity.sample(c(1, 1), c(1, 0), 2)',
  'logdensity.ordered.logit(1, 0, c(1, 1))',
  'logdensity.normmix(0, c(0, 1), c(1, 1), 1)',
  'logdensity.mstate(1, 1, 1, S)',
  'logdensity.mstate(1, 1, 1, -Q)',
  'logdensity.mstate(1, 3, 1, Q)',
])('%s is NaN', (text) => expect(value(text)).toBeNaN());

it.each([
  'logdensity.pois(1.5, 2)',
  'logdensity.norm(1 / 0, 0, 1)',
  'logdensity.halfflat(-1)',
  'logdensity.cat(3, c(1, 1))',
  'logdensity.wish(Indefinite, S, 3)',
  'logdensity.lkj(S, 1, 2)',
  'logdensity.dirch(c(0.5, 0.6), c(1, 1))',
  'logdensity.dirch(c(0.5, 0.5), c(1, 0))',
  'logdensity.multi(c(1, 1), c(1, 1), 3)',
  'logdensity.multi(c(1.5, 1.5), c(1, 1), 3)',
  'logdensity.multi(c(1, 1), c(1, 0), 2)',
  'logdensity.sample(c(2, 0), c(1, 1), 2)',
])('%s is outside the support', (text) => expect(value(text)).toBe(-Infinity));

it('takes observed shares that were rounded', () => {
  expect(value('logdensity.dirch(c(0.333, 0.333, 0.333), c(1, 1, 1))')).toBeCloseTo(Math.LN2, 12);
});

it('gives the flat families density 1, and no draws', () => {
  expect([value('dflat(-3)'), value('dhalfflat(3)')]).toEqual([1, 1]);
  expect(sampleBetween(scalarFamily('dflat'), new Random(1, 0), 0, Infinity)).toBeNaN();
});

it('draws dround as the function of that name', () => {
  expect(distributions.get('dround')?.sample?.(new Random(1, 0), 1.26, 1)).toBe(1.3);
});

it('finds the mass of an interval in a far tail, and of none', () => {
  const [exponential, poisson] = [scalarFamily('dexp'), scalarFamily('dpois')];
  expectClose(logMassBetween(exponential, 5000, 5001, 1), -5000 + Math.log1p(-Math.exp(-1)), 1e-14);
  expectClose(logMassBetween(poisson, 1.5, 3, 2), Math.log(2 + 4 / 3) - 2, 1e-13);
  expect(logMassBetween(poisson, 1.2, 1.8, 2)).toBe(-Infinity);
  expect(sampleBetween(poisson, new Random(1, 0), 1.2, 1.8, 2)).toBeNaN();
});
