// The values that the plain evaluator computes with.
import { indicesAt, type NumericArray, sizeOf } from '../math/array.js';

export interface Value extends NumericArray {
  /** Whether it depends on a draw, which decides what `I(,)` means. */
  readonly isRandom: boolean;
}

/** How a caller may give a value: a number, a vector, or an array of any shape. */
export type Operand = number | readonly number[] | NumericArray;

/** The state has density 0, for the reason in the message. */
export class Impossible extends Error {}

export function scalar(number: number, isRandom = false): Value {
  const values = new Float64Array(1);
  values[0] = number;
  return { shape: [], values, isRandom };
}

export function toValue(operand: Operand): Value {
  if (typeof operand === 'number') return scalar(operand);
  if ('shape' in operand) return { shape: operand.shape, values: operand.values, isRandom: false };
  return { shape: [operand.length], values: Float64Array.from(operand), isRandom: false };
}

export function numberOf({ values }: NumericArray): number {
  if (values.length !== 1) throw new Impossible(`${values.length} numbers stand where one is needed.`);
  return values[0];
}

export function isTrue(value: NumericArray): boolean {
  return numberOf(value) !== 0;
}

export function anyRandom(values: readonly (Value | undefined | null)[]): boolean {
  return values.some((value) => value?.isRandom);
}

export function withoutUnitAxes(shape: readonly number[]): number[] {
  return shape.filter((extent) => extent !== 1);
}

export function requireSameShape(one: readonly number[], other: readonly number[]): void {
  if (withoutUnitAxes(one).join() === withoutUnitAxes(other).join()) return;
  throw new Impossible(`The shapes [${one}] and [${other}] do not conform.`);
}

/** Gives back the axes of extent 1 that a subset has dropped, so that `p[1:1]` can stand for a vector. */
export function withRank(value: Value, rank: number): Value {
  if (value.shape.length === rank) return value;
  const axes = withoutUnitAxes(value.shape);
  if (axes.length > rank) throw new Impossible(`The shape [${value.shape}] has more than ${rank} axes.`);
  return { ...value, shape: Array.from({ length: rank }, (_, axis) => axes[axis] ?? 1) };
}

/** The indices of every element, in row-major order. */
export function allIndices(shape: readonly number[]): number[][] {
  return Array.from({ length: sizeOf(shape) }, (_, offset) => indicesAt(shape, offset));
}

/** A single number goes with every element of the other operands. */
export function elementwise(operands: readonly Value[], apply: (numbers: number[]) => number): NumericArray {
  const arrays = operands.filter(({ values }) => values.length !== 1);
  if (arrays.length === 0) return scalar(apply(operands.map(({ values }) => values[0])));
  const { shape } = arrays[0];
  for (const array of arrays) requireSameShape(shape, array.shape);
  const at = (offset: number): number[] => operands.map(({ values }) => values[values.length === 1 ? 0 : offset]);
  return { shape, values: new Float64Array(sizeOf(shape)).map((_, offset) => apply(at(offset))) };
}
