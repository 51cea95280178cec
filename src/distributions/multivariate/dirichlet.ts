import { clampPositive, logGammaVariate } from '../../math/variates.js';
import type { MultivariateDistribution } from '../distribution.js';
import { weights } from '../parameters.js';

/** Observed shares are often rounded to a few decimal places. */
const sumTolerance = 0.005;

export const dirichlet: MultivariateDistribution = {
  kind: 'multivariate',
  name: 'ddirch',
  aliases: ['ddirich'],
  summary: 'Dirichlet, with mean alpha / sum(alpha). An element is 0 where its alpha is 0.',
  parameters: [{ name: 'alpha', rank: 1 }],
  ...weights('alpha'),
  constraint: 'simplex',
  shape: ['length(alpha)'],
  supports: `min(x) >= 0 && abs(sum(x) - 1) <= ${sumTolerance} && sum(x * (alpha == 0)) == 0`,
  logDensity: `(loggam(sum(alpha)) - sum(ifelse(alpha > 0, loggam(alpha), 0))) +
    sum(ifelse(alpha > 0, xlogy(alpha - 1, x), 0))`,
  sample(random, [{ values: alpha }], into) {
    let largest = -Infinity;
    for (let index = 0; index < alpha.length; index++) {
      into[index] = alpha[index] > 0 ? logGammaVariate(random, alpha[index]) : -Infinity;
      largest = Math.max(largest, into[index]);
    }
    let total = 0;
    for (let index = 0; index < alpha.length; index++) {
      into[index] = Math.exp(into[index] - largest);
      total += into[index];
    }
    for (let index = 0; index < alpha.length; index++) {
      if (alpha[index] > 0) into[index] = clampPositive(into[index] / total);
    }
  },
};
