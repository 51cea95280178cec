// Observable functions: families that put all their mass on a function of their parameters.
import { roundToDigits } from '../math/rounding.js';
import type { ScalarDistribution, TabulatedDistribution } from './distribution.js';
import { holds, impossible } from './parameters.js';

export const interval: TabulatedDistribution = {
  kind: 'tabulated',
  name: 'dinterval',
  summary: 'Censoring: how many of the increasing cut points lie below t.',
  parameters: [{ name: 't' }, { name: 'cuts', rank: 1 }],
  ...holds('t == t', 't is a number'),
  isDiscrete: true,
  isObservableFunction: true,
  lower: '0',
  upper: 'length(cuts)',
  logDensity: `ifelse(x == sum(t > cuts), 0, ${impossible})`,
  sample: (_random, [t, cuts]) => cuts.values.reduce((below, cut) => below + Number(t.values[0] > cut), 0),
};

export const rounded: ScalarDistribution = {
  kind: 'scalar',
  name: 'dround',
  summary: 'Rounding: t to a number of decimal places, which may be negative.',
  parameters: [{ name: 't' }, { name: 'digits' }],
  ...holds('abs(digits) <= 300 && digits == floor(digits)', 'digits is a whole number from -300 to 300'),
  isDiscrete: false,
  isObservableFunction: true,
  // Most decimal fractions have no exact double, so the two need agree only to a small part of the last place.
  logDensity: `ifelse(abs(x - dround(t, digits)) <= 1e-6 * 10^(-digits), 0, ${impossible})`,
  sample: (_random, t, digits) => roundToDigits(t, digits),
};
