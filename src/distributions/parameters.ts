// Parameters, and rules for them, that several families share.
import type { Formula, Parameter } from './distribution.js';

export interface Rule {
  readonly valid: Formula;
  readonly requirement: string;
}

type Alternatives = NonNullable<Parameter['alternatives']>;

export const infinity: Formula = '(1 / 0)';
export const impossible: Formula = '(-1 / 0)';

export function positive(...names: string[]): Rule {
  return allOf(
    ...names.map((name) => ({ valid: `${name} > 0 && ${name} < ${infinity}`, requirement: `0 < ${name} < Inf` })),
  );
}

export function nonNegative(name: string): Rule {
  return { valid: `${name} >= 0 && ${name} < ${infinity}`, requirement: `0 <= ${name} < Inf` };
}

export function probability(name: string): Rule {
  return { valid: `${name} >= 0 && ${name} <= 1`, requirement: `0 <= ${name} <= 1` };
}

export function count(name: string): Rule {
  return {
    valid: `${nonNegative(name).valid} && ${name} == floor(${name})`,
    requirement: `${name} is a whole number from 0`,
  };
}

export function weights(name: string): Rule {
  return {
    valid: `min(${name}) >= 0 && sum(${name}) > 0 && sum(${name}) < ${infinity}`,
    requirement: `the elements of ${name} are finite, none negative and not all 0`,
  };
}

/** A rule that reads the same as a formula and in words. */
export function holds(valid: Formula, requirement: string = valid): Rule {
  return { valid, requirement };
}

export function allOf(...rules: Rule[]): Rule {
  return {
    valid: rules.map((rule) => rule.valid).join(' && '),
    requirement: rules.map((rule) => rule.requirement).join(' and '),
  };
}

export function synonyms(...names: string[]): Alternatives {
  return Object.fromEntries(names.map((name) => [name, { converts: name }]));
}

export function inverseSquare(name: string): Alternatives {
  return { [name]: { converts: `1 / (${name} * ${name})`, valid: `${name} > 0` } };
}

export function reciprocal(name: string): Alternatives {
  return { [name]: { converts: `1 / ${name}`, valid: `${name} > 0` } };
}

export const location: Parameter = { name: 'mu', alternatives: synonyms('mean', 'location') };

export const precision: Parameter = {
  name: 'tau',
  alternatives: { ...inverseSquare('sd'), ...reciprocal('var'), ...synonyms('prec'), ...inverseSquare('scale') },
};

export const rate: Parameter = { name: 'rate', alternatives: { ...reciprocal('scale'), ...synonyms('lambda') } };

/** JAGS calls it a precision in `ddexp` and `dlogis`, but it multiplies the distance and not its square. */
export const inverseScale: Parameter = { name: 'tau', alternatives: { ...synonyms('rate'), ...reciprocal('scale') } };

export const degreesOfFreedom: Parameter = { name: 'k', alternatives: synonyms('df') };

/** `logdet` is NaN for any other matrix, and the density needs its value anyway. */
export function definite(name: string): Rule {
  return { valid: `logdet(${name}) > ${impossible}`, requirement: `${name} is symmetric and positive definite` };
}

export function allPositive(name: string): Rule {
  return {
    valid: `min(${name}) > 0 && max(${name}) < ${infinity}`,
    requirement: `the elements of ${name} are positive and finite`,
  };
}
