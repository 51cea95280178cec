import { logNormalCdf, normalQuantile } from '../../math/normal.js';
import { clampPositive } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { impossible, inverseSquare, location, positive, precision, synonyms } from '../parameters.js';

export const normal = {
  kind: 'scalar',
  name: 'dnorm',
  summary: 'Normal, with mean mu and precision tau.',
  parameters: [location, precision],
  ...positive('tau'),
  isDiscrete: false,
  logDensity: '0.5 * log(tau / 6.283185307179586) - 0.5 * tau * (x - mu)^2',
  sample: (random, mu, tau) => mu + random.normal() / Math.sqrt(tau),
  logCdf: (x, isUpperTail, mu, tau) => logNormalCdf((isUpperTail ? mu - x : x - mu) * Math.sqrt(tau)),
  quantile: (logProbability, isUpperTail, mu, tau) =>
    mu + ((isUpperTail ? -1 : 1) * normalQuantile(logProbability)) / Math.sqrt(tau),
} satisfies ScalarDistribution;

export const logNormal: ScalarDistribution = {
  kind: 'scalar',
  name: 'dlnorm',
  summary: 'Log-normal: the logarithm has mean mu and precision tau.',
  parameters: [
    { name: 'mu', alternatives: synonyms('meanlog') },
    { name: 'tau', alternatives: { ...precision.alternatives, ...inverseSquare('sdlog') } },
  ],
  ...positive('tau'),
  isDiscrete: false,
  lower: '0',
  logDensity: `ifelse(x > 0, 0.5 * log(tau / 6.283185307179586) - 0.5 * tau * (log(x) - mu)^2 - log(x), ${impossible})`,
  sample: (random, mu, tau) => clampPositive(Math.exp(normal.sample(random, mu, tau))),
  logCdf: (x, isUpperTail, mu, tau) => normal.logCdf(Math.log(Math.max(x, 0)), isUpperTail, mu, tau),
  quantile: (logProbability, isUpperTail, mu, tau) => Math.exp(normal.quantile(logProbability, isUpperTail, mu, tau)),
};
