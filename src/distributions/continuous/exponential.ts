// Families that are an exponential variate after a change of scale.
import { logTail } from '../../math/logarithms.js';
import { clampPositive } from '../../math/variates.js';
import type { ScalarDistribution } from '../distribution.js';
import { positive, rate, synonyms } from '../parameters.js';

export const exponential: ScalarDistribution = {
  kind: 'scalar',
  name: 'dexp',
  summary: 'Exponential, with mean 1 / rate.',
  parameters: [rate],
  ...positive('rate'),
  isDiscrete: false,
  lower: '0',
  logDensity: 'log(rate) - rate * x',
  sample: (random, rate) => clampPositive(random.exponential() / rate),
  logCdf: (x, isUpperTail, rate) => logTail(-rate * Math.max(x, 0), isUpperTail),
  quantile: (logProbability, isUpperTail, rate) => Math.abs(logTail(logProbability, isUpperTail)) / rate,
};

/** Below this, a log cumulative hazard equals the log of the lower tail, and its exponential may underflow. */
const negligibleLogHazard = -40;

export const weibull: ScalarDistribution = {
  kind: 'scalar',
  name: 'dweib',
  aliases: ['dweibull'],
  summary: 'Weibull, with survival function exp(-rate * x^shape).',
  parameters: [
    { name: 'shape' },
    {
      name: 'rate',
      alternatives: { scale: { converts: 'scale^(-shape)', valid: 'scale > 0' }, ...synonyms('lambda') },
    },
  ],
  ...positive('shape', 'rate'),
  isDiscrete: false,
  lower: '0',
  hasPole: true,
  logDensity: 'log(shape) + log(rate) + xlogy(shape - 1, x) - rate * exp(shape * log(x))',
  sample: (random, shape, rate) => clampPositive((random.exponential() / rate) ** (1 / shape)),
  logCdf(x, isUpperTail, shape, rate) {
    const logHazard = Math.log(rate) + shape * Math.log(Math.max(x, 0));
    return !isUpperTail && logHazard < negligibleLogHazard ? logHazard : logTail(-Math.exp(logHazard), isUpperTail);
  },
  quantile(logProbability, isUpperTail, shape, rate) {
    const isNegligible = !isUpperTail && logProbability < negligibleLogHazard;
    const logHazard = isNegligible ? logProbability : Math.log(-logTail(logProbability, isUpperTail));
    return Math.exp((logHazard - Math.log(rate)) / shape);
  },
};

export const pareto: ScalarDistribution = {
  kind: 'scalar',
  name: 'dpar',
  summary: 'Pareto, with survival function (scale / x)^shape from scale upwards.',
  parameters: [{ name: 'shape', alternatives: synonyms('alpha') }, { name: 'scale' }],
  ...positive('shape', 'scale'),
  isDiscrete: false,
  lower: 'scale',
  logDensity: '(log(shape) + shape * log(scale)) - (shape + 1) * log(x)',
  sample: (random, shape, scale) => Math.min(scale * Math.exp(random.exponential() / shape), Number.MAX_VALUE),
  logCdf: (x, isUpperTail, shape, scale) => logTail(-shape * Math.log1p(Math.max(x - scale, 0) / scale), isUpperTail),
  quantile: (logProbability, isUpperTail, shape, scale) =>
    scale * Math.exp(-logTail(logProbability, isUpperTail) / shape),
};
