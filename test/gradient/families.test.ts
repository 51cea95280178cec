// Each family, with random parameters, as a prior and as a likelihood.
import { expect, it } from 'vitest';
import { distributions } from '../../src/distributions/registry.js';
import { Subject } from './support.js';

const parents = 'm ~ dnorm(0, 9); a ~ dlnorm(1, 25); b ~ dlnorm(0.5, 25); p ~ dbeta(20, 20)';
const matrix = 'S[1,1] <- a + b; S[2,2] <- a; S[1,2] <- p; S[2,1] <- p';

const truncatable = [
  'dbeta(a, b)',
  'dcauchy(m, a)',
  'dchisqr(a)',
  'ddexp(m, a)',
  'dexp(a)',
  'df(a, b)',
  'dgamma(a, b)',
  'dgen.gamma(a, b, 2 * p)',
  'dinvgamma(a, b)',
  'dlnorm(m, a)',
  'dlogis(m, a)',
  'dnchisqr(a, b)',
  'dnorm(m, a)',
  'dnt(m, a, b)',
  'dpar(a, p / 4)',
  'dscaled.gamma(a, b)',
  'dt(m, a, b)',
  'dunif(-a, b)',
  'dweib(a, b)',
];
const others = ['dnormmix(c(m, 1), c(a, b), c(p, 1))'];
const improper = ['dflat()', 'dhalfflat()'];
const discrete = [
  'dbern(p)',
  'dbetabin(a, b, 4)',
  'dbin(p, 4) T(0, 3)',
  'dhyper(3, 4, 3, a)',
  'dnegbin(p, a)',
  'dpois(a) T(, 5)',
];
const indices = ['dcat(c(a, b, p))', 'dordered.logit(m, c(-p, b))', 'dordered.probit(m, c(-p, b))', 'dmstate(1, p, Q)'];
const precision = [
  [1, 0.3],
  [0.3, 1],
];
const arrays = [
  ['dmnorm(c(m, p), S)', '1:2', [0.3, -1]],
  ['dmnorm.vcov(c(m, p), S)', '1:2', [0.3, -1]],
  ['dmt(c(m, p), S, a)', '1:2', [0.3, -1]],
  ['ddirch(c(a, b, 2))', '1:3', [0.2, 0.5, 0.3]],
  ['dwish(S, 2 + a)', '1:2, 1:2', precision],
  ['dscaled.wishart(c(a, b), 1 + a)', '1:2, 1:2', precision],
  ['dlkj(a, 2)', '1:2, 1:2', precision],
];
const counts = ['dmulti(c(a, b, p), 2)', 'dsample(c(a, b, p), 2)'];

function expectRight(body: string, data: object, own: string[] = []): void {
  const subject = new Subject(`model { ${parents}; ${body} }`, data);
  expect(subject.smooth).toEqual(['a', 'b', 'm', 'p', ...own]);
  expect(subject.check()).toBeGreaterThan(1);
}

const y = [0.35, 0.6, 0.45];

it('leaves out no family', () => {
  const calls = [truncatable, others, improper, discrete, indices, arrays.map(([call]) => call), counts].flat();
  const families = [...distributions.values()].filter((family) => !family.isObservableFunction);
  expect(new Set(calls.map((call) => call.split('(')[0]))).toEqual(new Set(families.map(({ name }) => name)));
});

it.each(truncatable)('%s, whole and between random bounds', (call) => {
  const body = `for (i in 1:3) { x[i] ~ ${call}; y[i] ~ ${call} }
    u ~ ${call} T(p / 3, 0.7 + p / 4); v ~ ${call} T(p / 3, ); w ~ ${call} T(, 0.7 + p / 4)`;
  expectRight(body, { y, v: 0.5 }, ['u', 'w', 'x']);
});

it.each([...others, ...improper])('%s', (call) => {
  expectRight(`x ~ ${call}; for (i in 1:3) { y[i] ~ ${call} }; z ~ dnorm(x, 1)`, { y, z: 1 }, ['x']);
});

it.each(discrete)('%s', (call) => expectRight(`for (i in 1:3) { y[i] ~ ${call} }`, { y: [1, 0, 1] }));

it.each(indices)('%s', (call) => {
  const rates = 'Q[1,1] <- -a; Q[1,2] <- a; Q[2,1] <- b; Q[2,2] <- -b';
  expectRight(`${rates}; for (i in 1:3) { y[i] ~ ${call} }`, { y: [1, 2, 2] });
});

it.each(arrays)('%s', (call, range, observed) => {
  expectRight(`${matrix}; for (i in 1:2) { x[i, ${range}] ~ ${call} }; y[${range}] ~ ${call}`, { y: observed }, ['x']);
});

it.each(counts)('%s', (call) => expectRight(`y[1:3] ~ ${call}`, { y: [1, 0, 1] }));
