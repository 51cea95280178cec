import { logGammaTail } from '../../math/incomplete-gamma.js';
import { continuousQuantile, onto } from '../../math/inversion.js';
import { clampPositive, logGammaVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { positive, rate } from '../parameters.js';

function logCdf(x: number, isUpperTail: boolean, shape: number, rate: number, power: number): number {
  const logGammaValue = power * (Math.log(rate) + Math.log(Math.max(x, 0)));
  return logGammaTail(Math.exp(logGammaValue), isUpperTail, shape, logGammaValue);
}

export const generalisedGamma: ScalarDistribution = {
  kind: 'scalar',
  name: 'dgen.gamma',
  aliases: ['dggamma'],
  summary: 'Generalised gamma: (rate * x)^power is gamma with this shape and rate 1.',
  parameters: [{ name: 'shape' }, rate, { name: 'power' }],
  ...positive('shape', 'rate', 'power'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity:
    '(log(power) + power * shape * log(rate) - loggam(shape)) + xlogy(power * shape - 1, x) - (rate * x)^power',
  sample: (random, shape, rate, power) =>
    clampPositive(Math.exp(logGammaVariate(random, shape) / power - Math.log(rate))),
  logCdf,
  quantile(logProbability, isUpperTail, shape, rate, power) {
    const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, shape, rate, power);
    const start = Math.log(shape) / power - Math.log(rate);
    return continuousQuantile(tail, logProbability, isUpperTail, onto.positive, start);
  },
};
