import { continuousQuantile, onto } from '../../math/inversion.js';
import { logNoncentralChiSquaredTail, logNoncentralStudentTail } from '../../math/noncentral.js';
import { gammaVariate, poissonVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { allOf, degreesOfFreedom, location, nonNegative, positive, precision, synonyms } from '../parameters.js';
import { normal } from './normal.js';
import { studentDivisor } from './student.js';

export const noncentralChiSquared: ScalarDistribution = {
  kind: 'scalar',
  name: 'dnchisqr',
  aliases: ['dnchisq'],
  summary: 'Non-central chi-squared, with k degrees of freedom and mean k + delta.',
  parameters: [degreesOfFreedom, { name: 'delta', alternatives: synonyms('ncp') }],
  ...allOf(positive('k'), nonNegative('delta')),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity: 'series.nchisqr(x, k, delta)',
  sample: (random, k, delta) => gammaVariate(random, k / 2 + poissonVariate(random, delta / 2), 0.5),
  logCdf: logNoncentralChiSquaredTail,
  quantile(logProbability, isUpperTail, k, delta) {
    const tail = (x: number, isUpper: boolean): number => logNoncentralChiSquaredTail(x, isUpper, k, delta);
    return continuousQuantile(tail, logProbability, isUpperTail, onto.positive, Math.log(k + delta));
  },
};

export const noncentralStudent: ScalarDistribution = {
  kind: 'scalar',
  name: 'dnt',
  summary: 'Non-central t: dnorm(mu, tau) over the square root of dgamma(k / 2, k / 2).',
  parameters: [location, precision, degreesOfFreedom],
  ...positive('tau', 'k'),
  isDiscrete: false,
  logDensity: '0.5 * log(tau) + integral.nt(x * sqrt(tau), k, mu * sqrt(tau))',
  sample: (random, mu, tau, k) => normal.sample(random, mu, tau) / studentDivisor(random, k),
  logCdf: (x, isUpperTail, mu, tau, k) =>
    logNoncentralStudentTail(x * Math.sqrt(tau), isUpperTail, k, mu * Math.sqrt(tau)),
  quantile(logProbability, isUpperTail, mu, tau, k) {
    const delta = mu * Math.sqrt(tau);
    const tail = (t: number, isUpper: boolean): number => logNoncentralStudentTail(t, isUpper, k, delta);
    return continuousQuantile(tail, logProbability, isUpperTail, onto.real, Math.asinh(delta)) / Math.sqrt(tau);
  },
};
