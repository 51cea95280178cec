import { logUrnProbability, type Urn, urnMode, urnSupport, urnVariate } from '../../math/hypergeometric.js';
import { discreteQuantile } from '../../math/inversion.js';
import { logTail } from '../../math/logarithms.js';
import type { ScalarDistribution } from '../distribution.js';
import { allOf, count, holds, positive } from '../parameters.js';

function logCdf(x: number, isUpperTail: boolean, urn: Urn): number {
  const whole = Math.floor(x);
  const isAbove = whole >= urnMode(urn);
  const logNearer = isAbove ? logUrnProbability(urn, whole + 1, Infinity) : logUrnProbability(urn, 0, whole);
  return logTail(logNearer, isAbove === isUpperTail);
}

export const hypergeometric: ScalarDistribution = {
  kind: 'scalar',
  name: 'dhyper',
  summary: 'Hypergeometric: the white balls among m1 drawn from n1 white and n2 black, with odds ratio psi.',
  parameters: [{ name: 'n1' }, { name: 'n2' }, { name: 'm1' }, { name: 'psi' }],
  ...allOf(count('n1'), count('n2'), count('m1'), holds('m1 <= n1 + n2'), positive('psi')),
  isDiscrete: true,
  lower: 'pmax(0, m1 - n2)',
  upper: 'pmin(n1, m1)',
  logDensity: 'series.hyper(x, n1, n2, m1, psi)',
  sample: (random, n1, n2, m1, psi) => urnVariate(random, [n1, n2, m1, psi]),
  logCdf: (x, isUpperTail, n1, n2, m1, psi) => logCdf(x, isUpperTail, [n1, n2, m1, psi]),
  quantile(logProbability, isUpperTail, n1, n2, m1, psi) {
    const urn: Urn = [n1, n2, m1, psi];
    const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, urn);
    return discreteQuantile(tail, logProbability, isUpperTail, urnSupport(urn), urnMode(urn));
  },
};
