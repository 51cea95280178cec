import { weightedIndex } from '../../math/variates.js';
import type { TabulatedDistribution } from '../distribution.js';
import { weights } from '../parameters.js';
import { chance } from './binomial.js';

export const categorical: TabulatedDistribution = {
  kind: 'tabulated',
  name: 'dcat',
  summary: 'Categorical: an index into p, with chance in proportion to that element.',
  parameters: [{ ...chance, rank: 1 }],
  ...weights('p'),
  isDiscrete: true,
  lower: '1',
  upper: 'length(p)',
  logDensity: 'log(p[x] / sum(p))',
  sample: (random, parameters) => weightedIndex(random, parameters[0].values) + 1,
};
