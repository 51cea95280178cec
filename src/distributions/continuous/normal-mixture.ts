import { weightedIndex } from '../../math/variates.js';
import type { TabulatedDistribution } from '../distribution.js';
import { allOf, allPositive, holds, inverseSquare, location, synonyms, weights } from '../parameters.js';
import { normal } from './normal.js';

export const normalMixture: TabulatedDistribution = {
  kind: 'tabulated',
  name: 'dnormmix',
  summary: 'A mixture of normals with means mu and precisions tau, in proportion to p.',
  parameters: [
    { ...location, rank: 1 },
    {
      name: 'tau',
      rank: 1,
      alternatives: {
        sd: { ...inverseSquare('sd').sd, valid: 'min(sd) > 0' },
        var: { converts: '1 / var', valid: 'min(var) > 0' },
      },
    },
    { name: 'p', rank: 1, alternatives: synonyms('prob') },
  ],
  ...allOf(
    holds('length(tau) == length(mu) && length(p) == length(mu)', 'mu, tau and p have the same length'),
    allPositive('tau'),
    weights('p'),
  ),
  isDiscrete: false,
  logDensity: `terms <- log(p) + (${normal.logDensity})
    largest <- max(terms)
    return largest + log(sum(exp(terms - largest))) - log(sum(p))`,
  sample(random, [mu, tau, p]) {
    const component = weightedIndex(random, p.values);
    return normal.sample(random, mu.values[component], tau.values[component]);
  },
};
