import { logBetaTail } from '../../math/incomplete-beta.js';
import { continuousQuantile, onto } from '../../math/inversion.js';
import { clampPositive, logGammaVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { positive, synonyms } from '../parameters.js';

export const varianceRatio = {
  kind: 'scalar',
  name: 'df',
  summary: 'F, with n and m degrees of freedom.',
  parameters: [
    { name: 'n', alternatives: synonyms('df1') },
    { name: 'm', alternatives: synonyms('df2') },
  ],
  ...positive('n', 'm'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity: '(n / 2 * log(n / m) - logbeta(n / 2, m / 2)) + xlogy(n / 2 - 1, x) - (n + m) / 2 * log1p(n / m * x)',
  sample: (random, n, m) =>
    clampPositive((m / n) * Math.exp(logGammaVariate(random, n / 2) - logGammaVariate(random, m / 2))),
  logCdf(x, isUpperTail, n, m) {
    const odds = (n / m) * Math.max(x, 0);
    return logBetaTail(odds < 1 ? odds / (1 + odds) : 1 / (1 + 1 / odds), 1 / (1 + odds), isUpperTail, n / 2, m / 2);
  },
  quantile(logProbability, isUpperTail, n, m): number {
    const logCdf = (x: number, isUpper: boolean): number => varianceRatio.logCdf(x, isUpper, n, m);
    return continuousQuantile(logCdf, logProbability, isUpperTail, onto.positive, 0);
  },
} satisfies ScalarDistribution;

/** The variance over s² is the square of a t variate, so the precision times s² is F with k and 1 degrees. */
export const scaledGamma: ScalarDistribution = {
  kind: 'scalar',
  name: 'dscaled.gamma',
  summary: 'A precision whose standard deviation is half-t, with scale s and k degrees of freedom.',
  parameters: [
    { name: 's', alternatives: synonyms('scale') },
    { name: 'k', alternatives: synonyms('df') },
  ],
  ...positive('s', 'k'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity:
    '(k / 2 * log(k * s * s) - logbeta(k / 2, 0.5)) + xlogy(k / 2 - 1, x) - (k + 1) / 2 * log1p(k * s * s * x)',
  sample: (random, s, k) => clampPositive(varianceRatio.sample(random, k, 1) / (s * s)),
  logCdf: (x, isUpperTail, s, k) => varianceRatio.logCdf(x * s * s, isUpperTail, k, 1),
  quantile: (logProbability, isUpperTail, s, k) => varianceRatio.quantile(logProbability, isUpperTail, k, 1) / (s * s),
};
