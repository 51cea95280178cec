import type { ScalarDistribution } from '../distribution.js';
import { holds, infinity, synonyms } from '../parameters.js';

export const uniform: ScalarDistribution = {
  kind: 'scalar',
  name: 'dunif',
  summary: 'Uniform from a to b.',
  parameters: [
    { name: 'a', alternatives: synonyms('min', 'lower') },
    { name: 'b', alternatives: synonyms('max', 'upper') },
  ],
  ...holds(`a < b && b - a < ${infinity}`, 'a < b, both finite'),
  isDiscrete: false,
  lower: 'a',
  upper: 'b',
  logDensity: '-log(b - a)',
  sample: (random, a, b) => Math.min(a + (b - a) * random.uniform(), b),
  logCdf(x, isUpperTail, a, b) {
    const inside = Math.min(Math.max(x, a), b);
    const [wanted, other] = isUpperTail ? [b - inside, inside - a] : [inside - a, b - inside];
    return wanted < other ? Math.log(wanted / (b - a)) : Math.log1p(-other / (b - a));
  },
  quantile(logProbability, isUpperTail, a, b) {
    const [from, to] = isUpperTail ? [b, a] : [a, b];
    if (logProbability < -Math.LN2) return from + (to - from) * Math.exp(logProbability);
    return to + (to - from) * Math.expm1(logProbability);
  },
};

export const flat: ScalarDistribution = {
  kind: 'scalar',
  name: 'dflat',
  summary: 'Improper: density 1 on the whole line.',
  parameters: [],
  ...holds('1', 'no parameters'),
  isDiscrete: false,
  logDensity: '0',
};

export const halfFlat: ScalarDistribution = {
  ...flat,
  name: 'dhalfflat',
  summary: 'Improper: density 1 from 0 upwards.',
  lower: '0',
};
