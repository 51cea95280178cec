// The log density of a family, straight from the formulas of its entry.
import type { Distribution, Formula } from '../distributions/distribution.js';
import { type Bindings, bindingsOf, evaluateFormula } from './formula.js';
import {
  Impossible,
  isTrue,
  numberOf,
  type Operand,
  requireSameShape,
  toValue,
  type Value,
  withRank,
} from './value.js';

export function rankedParameters(distribution: Distribution, parameters: readonly Operand[]): Value[] {
  return distribution.parameters.map(({ rank = 0 }, index) => withRank(toValue(parameters[index]), rank));
}

function bindParameters(distribution: Distribution, parameters: readonly Operand[]): Bindings {
  const names = distribution.parameters.map(({ name }) => name);
  return bindingsOf(names, rankedParameters(distribution, parameters));
}

export function areValid(distribution: Distribution, parameters: readonly Operand[]): boolean {
  return isTrue(evaluateFormula(distribution.valid, bindParameters(distribution, parameters)));
}

export function shapeOfDraw(distribution: Distribution, parameters: readonly Operand[]): number[] {
  if (distribution.kind !== 'multivariate') return [];
  const bindings = bindParameters(distribution, parameters);
  return distribution.shape.map((extent) => numberOf(evaluateFormula(extent, bindings)));
}

/** The ends of the support of a family over one number. */
export function supportOf(distribution: Distribution, parameters: readonly Operand[]): [number, number] {
  if (distribution.kind === 'multivariate') return [-Infinity, Infinity];
  const bindings = bindParameters(distribution, parameters);
  const end = (formula: Formula | undefined, otherwise: number): number =>
    formula === undefined ? otherwise : numberOf(evaluateFormula(formula, bindings));
  return [end(distribution.lower, -Infinity), end(distribution.upper, Infinity)];
}

function checkedLogDensity(distribution: Distribution, x: Value, parameters: readonly Operand[]): number {
  if (!areValid(distribution, parameters)) return -Infinity;
  const shape = shapeOfDraw(distribution, parameters);
  requireSameShape(x.shape, shape);
  const bindings = { ...bindParameters(distribution, parameters), x: { shape, values: x.values } };
  const [lower, upper] = supportOf(distribution, parameters);
  if (!x.values.every((number) => Number.isFinite(number) && number >= lower && number <= upper)) return -Infinity;
  if (distribution.kind === 'multivariate') {
    if (!isTrue(evaluateFormula(distribution.supports, bindings))) return -Infinity;
  } else if (distribution.isDiscrete && !Number.isInteger(numberOf(x))) return -Infinity;
  return numberOf(evaluateFormula(distribution.logDensity, bindings));
}

/** Minus infinity for parameters that are not valid, and for an `x` outside the support. A NaN is left to be seen. */
export function logDensityOf(distribution: Distribution, x: Operand, parameters: readonly Operand[]): number {
  try {
    return checkedLogDensity(distribution, toValue(x), parameters);
  } catch (error) {
    if (error instanceof Impossible) return -Infinity;
    throw error;
  }
}
