import { discreteQuantile } from '../../math/inversion.js';
import { logSum, logTail } from '../../math/logarithms.js';
import { betaVariate, binomialVariate } from '../../math/variates.js';
import { beta } from '../continuous/beta.js';
import type { ScalarDistribution } from '../distribution.js';
import { allOf, count, positive } from '../parameters.js';
import { trials } from './binomial.js';

/** The masses may peak at both ends, so a tail needs all of them. Beyond this many it is NaN, and not a long wait. */
const mostTrials = 1e7;

function logCdf(x: number, isUpperTail: boolean, a: number, b: number, n: number): number {
  if (x < 0 || x >= n) return logTail(0, isUpperTail === x < 0);
  if (!(n <= mostTrials && x >= 0)) return Number.NaN;
  let [below, above, logWeight] = [0, -Infinity, 0];
  for (let successes = 1; successes <= n; successes++) {
    const failures = n - successes;
    logWeight += Math.log(((failures + 1) / successes) * ((a + (successes - 1)) / (b + failures)));
    if (successes <= x) below = logSum(below, logWeight);
    else above = logSum(above, logWeight);
  }
  return -logSum(0, isUpperTail ? below - above : above - below);
}

export const betaBinomial: ScalarDistribution = {
  kind: 'scalar',
  name: 'dbetabin',
  summary: 'Beta-binomial: the successes in n trials that share one chance, drawn from dbeta(a, b).',
  parameters: [...beta.parameters, trials],
  ...allOf(positive('a', 'b'), count('n')),
  isDiscrete: true,
  lower: '0',
  upper: 'n',
  logDensity: 'logchoose(n, x) + (logrising(a, x) + logrising(b, n - x) - logrising(a + b, n))',
  sample: (random, a, b, n) => binomialVariate(random, betaVariate(random, a, b), n),
  logCdf,
  quantile(logProbability, isUpperTail, a, b, n) {
    if (n > mostTrials) return Number.NaN;
    const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, a, b, n);
    return discreteQuantile(tail, logProbability, isUpperTail, [0, n], (n * a) / (a + b));
  },
};
