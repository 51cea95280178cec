import { log1pExp, logComplement } from '../../math/logarithms.js';
import type { ScalarDistribution } from '../distribution.js';
import { inverseScale, location, positive } from '../parameters.js';
import { symmetric } from './symmetric.js';

export const logistic = {
  kind: 'scalar',
  name: 'dlogis',
  summary: 'Logistic, with mean mu and scale 1 / tau.',
  parameters: [location, inverseScale],
  ...positive('tau'),
  isDiscrete: false,
  logDensity: 'log(tau) - tau * abs(x - mu) - 2 * log1pexp(-(tau * abs(x - mu)))',
  sample(random, mu, tau) {
    const uniform = random.uniform();
    return mu + Math.log(uniform / (1 - uniform)) / tau;
  },
  ...symmetric({
    scale: (tau) => 1 / tau,
    logTail: (z) => -log1pExp(z),
    distance: (logProbability) => logComplement(logProbability) - logProbability,
  }),
} satisfies ScalarDistribution;
