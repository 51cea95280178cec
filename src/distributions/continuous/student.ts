import { logBetaTail } from '../../math/incomplete-beta.js';
import { continuousQuantile, onto } from '../../math/inversion.js';
import type { Random } from '../../math/random.js';
import { gammaVariate } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { degreesOfFreedom, location, positive, precision, reciprocal, synonyms } from '../parameters.js';
import { symmetric } from './symmetric.js';

/** Beyond this a square overflows, and the tail is a pure power. */
const powerLawFrom = 1e150;

/** log P(|T| > z), or its complement, for z ≥ 0. */
function logAbsoluteTail(z: number, isUpperTail: boolean, k: number): number {
  if (isUpperTail && z > powerLawFrom) return logAbsoluteTail(powerLawFrom, true, k) - k * Math.log(z / powerLawFrom);
  return logBetaTail(1 / (1 + k / (z * z)), k / (k + z * z), isUpperTail, 0.5, k / 2);
}

/** What a normal variate is divided by to make a t variate. */
export function studentDivisor(random: Random, k: number): number {
  return Math.sqrt(gammaVariate(random, k / 2, k / 2));
}

export const student: ScalarDistribution = {
  kind: 'scalar',
  name: 'dt',
  summary: "Student's t, with location mu, scale 1 / sqrt(tau) and k degrees of freedom. A named sd is that scale.",
  parameters: [location, precision, degreesOfFreedom],
  ...positive('tau', 'k'),
  isDiscrete: false,
  logDensity:
    '(logrising(k / 2, 0.5) + 0.5 * log(tau / (k * 3.141592653589793))) - (k + 1) / 2 * log1p(tau / k * (x - mu)^2)',
  sample: (random, mu, tau, k) => mu + random.normal() / Math.sqrt(tau) / studentDivisor(random, k),
  ...symmetric({
    scale: (tau) => 1 / Math.sqrt(tau),
    logTail: (z, k) => logAbsoluteTail(z, true, k) - Math.LN2,
    distance(logProbability, k) {
      const logCdf = (z: number, isUpperTail: boolean): number => logAbsoluteTail(z, isUpperTail, k);
      return continuousQuantile(logCdf, Math.min(logProbability + Math.LN2, 0), true, onto.positive, 0);
    },
  }),
};

export const cauchy: ScalarDistribution = {
  kind: 'scalar',
  name: 'dcauchy',
  summary: 'Cauchy, with median location and half of its mass within scale of that.',
  parameters: [
    { name: 'location', alternatives: synonyms('mu') },
    { name: 'scale', alternatives: reciprocal('rate') },
  ],
  ...positive('scale'),
  isDiscrete: false,
  logDensity: '-log(3.141592653589793 * scale) - log1p(((x - location) / scale)^2)',
  sample: (random, centre, scale) => centre + scale * Math.tan(Math.PI * (random.uniform() - 0.5)),
  ...symmetric({
    scale: (scale) => scale,
    logTail: (z) => Math.log(Math.atan2(1, z) / Math.PI),
    distance: (logProbability) => 1 / Math.tan(Math.PI * Math.exp(logProbability)),
  }),
};
