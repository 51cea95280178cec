import { logBetaTail } from '../../math/incomplete-beta.js';
import { continuousQuantile, onto } from '../../math/inversion.js';
import { betaVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { positive, synonyms } from '../parameters.js';

export const beta: ScalarDistribution = {
  kind: 'scalar',
  name: 'dbeta',
  summary: 'Beta, with mean a / (a + b).',
  parameters: [
    { name: 'a', alternatives: synonyms('shape1') },
    { name: 'b', alternatives: synonyms('shape2') },
  ],
  ...positive('a', 'b'),
  isDiscrete: false,
  lower: '0',
  upper: '1',
  hasPole: true,
  logDensity: 'xlogy(a - 1, x) + xlog1py(b - 1, -x) - logbeta(a, b)',
  sample: betaVariate,
  logCdf: (x, isUpperTail, a, b) => logBetaTail(x, 1 - x, isUpperTail, a, b),
  quantile(logProbability, isUpperTail, a, b) {
    const logCdf = (x: number, isUpper: boolean): number => logBetaTail(x, 1 - x, isUpper, a, b);
    return continuousQuantile(logCdf, logProbability, isUpperTail, onto.proportion, Math.log(a / b));
  },
};
