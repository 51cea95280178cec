import { logGammaTail } from '../../math/incomplete-gamma.js';
import { continuousQuantile, onto } from '../../math/inversion.js';
import { gammaVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { degreesOfFreedom, impossible, positive, rate, synonyms } from '../parameters.js';

export const gamma = {
  kind: 'scalar',
  name: 'dgamma',
  summary: 'Gamma, with mean shape / rate.',
  parameters: [{ name: 'shape' }, rate],
  ...positive('shape', 'rate'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity: '(shape * log(rate) - loggam(shape)) + xlogy(shape - 1, x) - rate * x',
  sample: gammaVariate,
  logCdf: (x, isUpperTail, shape, rate) =>
    logGammaTail(rate * x, isUpperTail, shape, Math.log(rate) + Math.log(Math.max(x, 0))),
  quantile(logProbability, isUpperTail, shape, rate): number {
    const logCdf = (x: number, isUpper: boolean): number => gamma.logCdf(x, isUpper, shape, rate);
    return continuousQuantile(logCdf, logProbability, isUpperTail, onto.positive, Math.log(shape / rate));
  },
} satisfies ScalarDistribution;

export const chiSquared: ScalarDistribution = {
  kind: 'scalar',
  name: 'dchisqr',
  aliases: ['dchisq'],
  summary: 'Chi-squared, with k degrees of freedom.',
  parameters: [degreesOfFreedom],
  ...positive('k'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity: '(k / 2 * log(0.5) - loggam(k / 2)) + xlogy(k / 2 - 1, x) - x / 2',
  sample: (random, k) => gammaVariate(random, k / 2, 0.5),
  logCdf: (x, isUpperTail, k) => gamma.logCdf(x, isUpperTail, k / 2, 0.5),
  quantile: (logProbability, isUpperTail, k) => gamma.quantile(logProbability, isUpperTail, k / 2, 0.5),
};

export const inverseGamma: ScalarDistribution = {
  kind: 'scalar',
  name: 'dinvgamma',
  summary: 'Inverse gamma: the reciprocal is gamma with this shape, and with rate equal to scale.',
  // NIMBLE's reading of a rate here is 1 / scale, and others' is the scale itself, so that name is not offered.
  parameters: [{ name: 'shape' }, { name: 'scale', alternatives: synonyms('beta') }],
  ...positive('shape', 'scale'),
  isDiscrete: false,
  lower: '0',
  logDensity: `ifelse(x > 0, (shape * log(scale) - loggam(shape)) - (shape + 1) * log(x) - scale / x, ${impossible})`,
  sample: (random, shape, scale) => 1 / gammaVariate(random, shape, scale),
  logCdf: (x, isUpperTail, shape, scale) => gamma.logCdf(1 / Math.max(x, 0), !isUpperTail, shape, scale),
  quantile: (logProbability, isUpperTail, shape, scale) =>
    1 / gamma.quantile(logProbability, !isUpperTail, shape, scale),
};
