// How a distribution and its value appear in a message.
import type { MultivariateDistribution } from '../../distributions/distribution.js';
import type { Plate } from '../plate.js';
import { constant } from '../terms/term.js';
import type { Value } from './value.js';

export type Shown = NonNullable<Plate['shown']>;

/** Each number shown may cost its plate a column. */
const longestShown = 4;

export const supportInWords: Readonly<Record<MultivariateDistribution['constraint'], string>> = {
  real: 'finite numbers',
  simplex: 'shares that sum to 1, with 0 where alpha is 0',
  covariance: 'a symmetric positive definite matrix',
  correlation: 'a correlation matrix',
  counts: 'whole numbers from 0 that sum to n',
  subset: 'n ones, and otherwise zeros',
};

/** Only a number or a short vector. */
export function shownValue({ shape, at }: Value): Shown | undefined {
  if (shape.length === 0) return { text: '{}', numbers: [at([])] };
  const [length] = shape;
  if (shape.length > 1 || length.op !== 'constant' || length.value > longestShown) return undefined;
  const numbers = Array.from({ length: length.value }, (_, place) => at([constant(place + 1)]));
  return { text: `c(${numbers.map(() => '{}').join(', ')})`, numbers };
}

export function shownCall(name: string, parameters: ReadonlyMap<string, Value>): Shown {
  const parts = [...parameters].map(([parameter, value]) => {
    const shown = shownValue(value);
    return { text: shown === undefined ? parameter : `${parameter} = ${shown.text}`, numbers: shown?.numbers ?? [] };
  });
  return {
    text: `${name}(${parts.map(({ text }) => text).join(', ')})`,
    numbers: parts.flatMap(({ numbers }) => numbers),
  };
}
