// Parameters too large for R's functions or for a sum by hand, where a family has a simpler one as its limit.
import { it } from 'vitest';
import { logDensityOf } from '../../src/reference/density.js';
import { expectClose, scalarFamily } from './support.js';

function valuesAt(x: number, name: string, parameters: number[]) {
  const family = scalarFamily(name);
  return [logDensityOf(family, x, parameters), family.logCdf(x, false, ...parameters)];
}

function expectBothClose(actual: number[], expected: number[]) {
  expectClose(actual[0], expected[0], 1e-6, 1e-6, 'log density');
  expectClose(actual[1], expected[1], 1e-6, 1e-6, 'log lower tail');
}

it.each([
  ['dnt', [2, 4, 1e14], 'dnorm', [2, 4], [-3, 1.9, 8]],
  ['dnt', [2, 4, 1e300], 'dnorm', [2, 4], [-3, 1.9, 8]],
  ['dnt', [0, 4, 0.01], 'dt', [0, 4, 0.01], [-1e100, -2, 0, 1e5]],
  ['dnchisqr', [2, 1e16], 'dnorm', [1e16, 0.25e-16], [1e16 - 4e8, 1e16 + 1e8]],
  ['dhyper', [3e11, 7e11, 20, 1], 'dbin', [0.3, 20], [0, 6, 19]],
  ['dbetabin', [3e11, 7e11, 20], 'dbin', [0.3, 20], [0, 6, 19]],
])('%s(%j) is close to %s', (name, parameters, limit, limitParameters, points) => {
  for (const x of points) expectBothClose(valuesAt(x, name, parameters), valuesAt(x, limit, limitParameters));
});

it.each([0.2, 0.9, 1.1, 500])('dnt with a fixed numerator is 1 over the root of an exponential, at %d', (x) => {
  expectBothClose(valuesAt(x, 'dnt', [1, 1e12, 2]), [Math.log(2 / x ** 3) - x ** -2, -(x ** -2)]);
});
