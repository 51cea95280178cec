import { describe, expect, it } from 'vitest';
import {
  cholesky,
  invertDefinite,
  logDeterminant,
  solveLower,
  solveTransposed,
} from '../../src/math/linear-algebra.js';
import { matrixExponential } from '../../src/math/matrix-exponential.js';
import { expectClose } from '../distributions/support.js';

function square(size: number, element: (row: number, column: number) => number) {
  return Float64Array.from({ length: size * size }, (_, cell) => element(Math.floor(cell / size), cell % size));
}

// The covariance of a random walk: its Cholesky factor is all ones, and its inverse takes second differences.
describe.each([40, 1, 5])('the covariance of %i steps of a random walk', (size) => {
  const covariance = square(size, (row, column) => Math.min(row, column) + 1);
  const ones = square(size, (row, column) => Number(column <= row));

  it('has a factor of ones, in place too', () => {
    const [apart, inPlace] = [new Float64Array(size * size).fill(9), covariance.slice()];
    expect([cholesky(covariance, size, apart), cholesky(inPlace, size, inPlace)]).toEqual([true, true]);
    expect([apart, inPlace]).toEqual([ones, ones]);
  });

  it('has a tridiagonal inverse, and a determinant that does not overflow', () => {
    const inverse = new Float64Array(size * size).fill(9);
    invertDefinite(covariance, size, inverse);
    const expected = square(size, (row, column) =>
      row === column ? 2 - Number(row === size - 1) : 0 - Number(Math.abs(row - column) === 1),
    );
    expect(inverse).toEqual(expected);
    expectClose(
      logDeterminant(
        covariance.map((value) => 1e200 * value),
        size,
      ),
      size * Math.log(1e200),
      1e-13,
    );
  });

  it('solves by its factor', () => {
    const vector = covariance.slice(-size);
    solveLower(ones, size, vector);
    solveTransposed(ones, size, vector);
    expect(vector).toEqual(vector.map((_, row) => Number(row === size - 1)));
  });
});

it.each([[[1, 2, 2, 1]], [[1, 1, 1, 1]], [[0, 0, 0, 1]], [[1, 0, Number.NaN, 1]], [[Infinity, 0, 0, 1]]])(
  'finds no factor of %j',
  (values) => expect(cholesky(Float64Array.from(values), 2, new Float64Array(4))).toBe(false),
);

it.each([1e-6, 0.7, 300])('exponentiates a counting process over a time of %d to Poisson masses', (time) => {
  const size = 30;
  const chances = new Float64Array(size * size);
  matrixExponential(
    square(size, (row, column) => Number(column === row + 1) - Number(column === row)),
    size,
    time,
    chances,
  );
  for (let count = 0, mass = Math.exp(-time); count < size; mass *= time / ++count) {
    expectClose(chances[count], mass, 1e-12, 0, `count ${count}`);
  }
  expect(chances[size]).toBe(0);
});
