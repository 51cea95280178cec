// Sampling with replacement and without it.
import { logSubsetWeights } from '../../math/subsets.js';
import { binomialVariate } from '../../math/variates.js';
import { chance, trials } from '../discrete/binomial.js';
import type { MultivariateDistribution } from '../distribution.js';
import { allOf, count, holds, infinity, weights } from '../parameters.js';

const overCounts = {
  kind: 'multivariate',
  parameters: [{ ...chance, rank: 1 }, trials],
  shape: ['length(p)'],
} as const;

export const multinomial: MultivariateDistribution = {
  ...overCounts,
  name: 'dmulti',
  summary: 'Multinomial: how often each index comes up in n draws, with chance in proportion to p.',
  ...allOf(
    holds(
      `min(p) >= 0 && sum(p) < ${infinity} && (n == 0 || sum(p) > 0)`,
      'the elements of p are finite, none negative and, unless n is 0, not all 0',
    ),
    count('n'),
  ),
  constraint: 'counts',
  supports: 'sum(x) == n && sum(x < 0 || x != floor(x)) == 0',
  logDensity: '(logfact(n) - sum(logfact(x))) + sum(xlogy(x, p)) - xlogy(n, sum(p))',
  sample(random, [{ values: p }, n], into) {
    // Totals are built up and never subtracted from, so the last index with any weight takes all that is left.
    for (let index = p.length - 1, total = 0; index >= 0; index--) {
      total += p[index];
      into[index] = total;
    }
    for (let index = 0, left = n.values[0]; index < p.length; index++) {
      into[index] = left > 0 ? binomialVariate(random, p[index] / into[index], left) : 0;
      left -= into[index];
    }
  },
};

export const subset: MultivariateDistribution = {
  ...overCounts,
  name: 'dsample',
  summary: 'Ones that mark a subset of n indices, with chance in proportion to the product of their p.',
  ...allOf(weights('p'), count('n'), holds('sum(p > 0) >= n', 'at least n elements of p are positive')),
  constraint: 'subset',
  supports: 'sum(x) == n && sum(x != 0 && x != 1) == 0',
  logDensity: 'sum(xlogy(x, p)) - logtotal.sample(p, n)',
  sample(random, [{ values: p }, n], into) {
    const width = n.values[0] + 1;
    const table = logSubsetWeights(p, width - 1);
    for (let index = 0, left = width - 1; index < p.length; index++) {
      const logChanceToPass = table[(index + 1) * width + left] - table[index * width + left];
      into[index] = Number(-random.exponential() > logChanceToPass);
      left -= into[index];
    }
  },
};
