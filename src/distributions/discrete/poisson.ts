import { logGammaTail } from '../../math/incomplete-gamma.js';
import { discreteQuantile } from '../../math/inversion.js';
import { logTail } from '../../math/logarithms.js';
import { poissonVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { nonNegative, synonyms } from '../parameters.js';

function logCdf(x: number, isUpperTail: boolean, lambda: number): number {
  if (x < 0 || x === Infinity) return logTail(0, isUpperTail === x < 0);
  return logGammaTail(lambda, !isUpperTail, Math.floor(x) + 1);
}

export const poisson: ScalarDistribution = {
  kind: 'scalar',
  name: 'dpois',
  summary: 'Poisson, with mean lambda.',
  parameters: [{ name: 'lambda', alternatives: synonyms('rate', 'mean') }],
  ...nonNegative('lambda'),
  isDiscrete: true,
  lower: '0',
  logDensity: 'xlogy(x, lambda) - lambda - logfact(x)',
  sample: poissonVariate,
  logCdf,
  quantile(logProbability, isUpperTail, lambda) {
    const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, lambda);
    return discreteQuantile(tail, logProbability, isUpperTail, [0, lambda === 0 ? 0 : Infinity], lambda);
  },
};
