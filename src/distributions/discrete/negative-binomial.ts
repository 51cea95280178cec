import { logBetaTail } from '../../math/incomplete-beta.js';
import { discreteQuantile } from '../../math/inversion.js';
import { logTail } from '../../math/logarithms.js';
import { gammaVariate, poissonVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { allOf, holds, nonNegative, synonyms } from '../parameters.js';
import { chance } from './binomial.js';

function logCdf(x: number, isUpperTail: boolean, p: number, r: number): number {
  if (x < 0 || x === Infinity || r === 0) return logTail(0, isUpperTail === x < 0);
  return logBetaTail(p, 1 - p, isUpperTail, r, Math.floor(x) + 1);
}

export const negativeBinomial: ScalarDistribution = {
  kind: 'scalar',
  name: 'dnegbin',
  aliases: ['dnbinom'],
  summary: 'Negative binomial: the failures before success number r, where a trial succeeds with chance p.',
  parameters: [chance, { name: 'r', alternatives: synonyms('size') }],
  ...allOf(holds('p > 0 && p <= 1', '0 < p <= 1'), nonNegative('r')),
  isDiscrete: true,
  lower: '0',
  logDensity: 'r * log(p) + ifelse(x == 0, 0, logrising(r, x) - logfact(x) + x * log1p(-p))',
  sample: (random, p, r) => (r === 0 || p === 1 ? 0 : poissonVariate(random, gammaVariate(random, r, p / (1 - p)))),
  logCdf,
  quantile(logProbability, isUpperTail, p, r) {
    const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, p, r);
    const mean = (r * (1 - p)) / p;
    return discreteQuantile(tail, logProbability, isUpperTail, [0, mean === 0 ? 0 : Infinity], mean);
  },
};
