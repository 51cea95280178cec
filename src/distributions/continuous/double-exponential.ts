import type { ScalarDistribution } from '../distribution.js';
import { inverseScale, location, positive } from '../parameters.js';
import { symmetric } from './symmetric.js';

export const doubleExponential: ScalarDistribution = {
  kind: 'scalar',
  name: 'ddexp',
  summary: 'Double exponential (Laplace), with mean mu and scale 1 / tau.',
  parameters: [location, inverseScale],
  ...positive('tau'),
  isDiscrete: false,
  logDensity: 'log(tau / 2) - tau * abs(x - mu)',
  sample: (random, mu, tau) => mu + ((random.uniform() < 0.5 ? -1 : 1) * random.exponential()) / tau,
  ...symmetric({
    scale: (tau) => 1 / tau,
    logTail: (z) => -z - Math.LN2,
    distance: (logProbability) => -logProbability - Math.LN2,
  }),
};
