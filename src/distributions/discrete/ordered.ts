// Ordered categories: the interval between cut points in which a latent variate falls.
import type { Random } from '../../math/random.js';
import { logistic } from '../continuous/logistic.js';
import type { Formula, TabulatedDistribution } from '../distribution.js';
import { holds, location } from '../parameters.js';

interface Noise {
  readonly link: string;
  readonly adjective: string;
  /** The log of the distribution function, which is symmetric. */
  logCdf(z: Formula): Formula;
  /** The log probability between the points `below` and `above`. */
  readonly logBetween: Formula;
  sample(random: Random): number;
}

function ordered({ link, adjective, logCdf, logBetween, sample }: Noise): TabulatedDistribution {
  return {
    kind: 'tabulated',
    name: `dordered.${link}`,
    summary: `Ordered ${link}: 1 and the number of cut points below a ${adjective} variate with mean mu and scale 1.`,
    parameters: [location, { name: 'cuts', rank: 1 }],
    ...holds('is.increasing(cuts)', 'each cut point is above the one before'),
    isDiscrete: true,
    lower: '1',
    upper: 'length(cuts) + 1',
    logDensity: `below <- cuts[pmax(x - 1, 1)] - mu
      above <- cuts[pmin(x, length(cuts))] - mu
      return ifelse(x == 1, ${logCdf('above')}, ifelse(x > length(cuts), ${logCdf('-below')}, ${logBetween}))`,
    sample(random, [mu, cuts]) {
      const latent = mu.values[0] + sample(random);
      return cuts.values.reduce((category, cut) => category + Number(latent > cut), 1);
    },
  };
}

export const orderedLogit = ordered({
  link: 'logit',
  adjective: 'logistic',
  logCdf: (z) => `-log1pexp(-(${z}))`,
  logBetween: 'log(-expm1(below - above)) - log1pexp(-above) - log1pexp(below)',
  sample: (random) => logistic.sample(random, 0, 1),
});

// An interval above 0 is reflected into the lower tail, where the digits are.
const [nearer, farther] = ['logphi(pmin(above, -below))', 'logphi(pmin(below, -above))'];

export const orderedProbit = ordered({
  link: 'probit',
  adjective: 'normal',
  logCdf: (z) => `logphi(${z})`,
  logBetween: `${nearer} + log(-expm1(${farther} - ${nearer}))`,
  sample: (random) => random.normal(),
});
