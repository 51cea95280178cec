// The functions that arrange or reduce the elements of arrays.
import type { NumericArray } from '../math/array.js';
import { Problem } from '../problem/problem.js';
import {
  allIndices,
  elementwise,
  Impossible,
  numberOf,
  type Operand,
  requireSameShape,
  type Value,
  withoutUnitAxes,
  withRank,
} from './value.js';
import { wholeVariable } from './variable.js';

const total = (numbers: readonly number[]): number => numbers.reduce((sum, number) => sum + number, 0);
const average = (numbers: readonly number[]): number => total(numbers) / numbers.length;
const pooled = (operands: readonly Value[]): number[] => operands.flatMap(({ values }) => [...values]);

function columnMajor(value: Value): number[] {
  const variable = wholeVariable('the operand', value);
  return allIndices(value.shape.toReversed()).map((indices) => numberOf(variable.element(indices.toReversed())));
}

const longestRange = 1_000_000;

function range(from: number, to: number): number[] {
  if (!Number.isInteger(from) || !Number.isInteger(to)) throw new Impossible(`${from}:${to} is not a range.`);
  if (to - from >= longestRange)
    throw new Problem('limit-reached', `${from}:${to} is longer than the limit of ${longestRange}.`);
  return Array.from({ length: Math.max(0, to - from + 1) }, (_, offset) => from + offset);
}

function repeat(numbers: readonly number[], times: readonly number[]): number[] {
  if (times.some((count) => count < 0)) throw new Impossible('rep has a negative count.');
  if (times.length === 1) return range(1, times[0]).flatMap(() => numbers);
  requireSameShape([numbers.length], [times.length]);
  return numbers.flatMap((number, offset) => range(1, times[offset]).map(() => number));
}

function transpose(value: Value): NumericArray {
  const matrix = withRank(value, 2);
  return { shape: matrix.shape.toReversed(), values: Float64Array.from(columnMajor(matrix)) };
}

/** A vector takes the direction that conforms, and where both do, the one that gives an inner product. */
function multiply(left: Value, right: Value): NumericArray {
  const readings = ({ shape, values: { length } }: Value): (readonly number[])[] =>
    shape.length >= 2
      ? [shape]
      : [
          [1, length],
          [length, 1],
        ];
  for (const [rows, inner] of readings(left)) {
    const columns = readings(right).findLast(([extent]) => extent === inner)?.[1];
    if (columns === undefined) continue;
    const term = (row: number, column: number, step: number): number =>
      left.values[(row - 1) * inner + step - 1] * right.values[(step - 1) * columns + column - 1];
    const sums = allIndices([rows, columns]).map(([row, column]) =>
      total(range(1, inner).map((step) => term(row, column, step))),
    );
    return { shape: withoutUnitAxes([rows, columns]), values: Float64Array.from(sums) };
  }
  throw new Impossible(`The shapes [${left.shape}] and [${right.shape}] have no matrix product.`);
}

function standardDeviation(numbers: readonly number[]): number {
  const centre = average(numbers);
  return Math.sqrt(total(numbers.map((number) => (number - centre) ** 2)) / (numbers.length - 1));
}

function innerProduct(left: Value, right: Value): number {
  requireSameShape(left.shape, right.shape);
  return total(Array.from(left.values, (number, offset) => number * right.values[offset]));
}

type Structural = (operands: readonly Value[]) => Operand;

export const structuralFunctions: Readonly<Record<string, Structural | undefined>> = {
  ':': ([from, to]) => range(numberOf(from), numberOf(to)),
  c: (operands) => operands.flatMap(columnMajor),
  t: ([value]) => transpose(value),
  rep: ([value, times]) => repeat(columnMajor(value), [...times.values]),
  length: ([{ values }]) => values.length,
  dim: ([{ shape }]) => (shape.length === 0 ? 1 : shape),
  sum: (operands) => total(pooled(operands)),
  dsum: (operands) => elementwise(operands, total),
  prod: (operands) => pooled(operands).reduce((product, number) => product * number, 1),
  max: (operands) => pooled(operands).reduce((most, number) => Math.max(most, number), -Infinity),
  min: (operands) => pooled(operands).reduce((least, number) => Math.min(least, number), Infinity),
  mean: (operands) => average(pooled(operands)),
  sd: (operands) => standardDeviation(pooled(operands)),
  inprod: ([left, right]) => innerProduct(left, right),
  '%*%': ([left, right]) => multiply(left, right),
};
