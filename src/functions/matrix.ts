// Routines on square matrices.
import { checkedCholesky, inverseCholesky, invertDefinite, logDeterminant } from '../math/linear-algebra.js';
import { matrixExponential } from '../math/matrix-exponential.js';
import { internal } from './entries.js';
import type { RoutineFunction } from './function.js';

const order = 'length(m[, 1])';
const square = [order, order];

/** `fill` answers false for a matrix outside its domain. */
function onSquare(
  name: string,
  shape: readonly string[],
  summary: string,
  fill: (matrix: Float64Array, size: number, into: Float64Array) => boolean,
): RoutineFunction {
  return {
    kind: 'routine',
    name,
    summary,
    parameters: ['m'],
    ranks: [2],
    shape,
    conforms: { formula: `length(m) == ${order} * ${order}`, requirement: 'the matrix is square' },
    evaluate([matrix], into) {
      if (!fill(matrix.values, matrix.shape[0], into)) into.fill(Number.NaN);
    },
  };
}

function isIntensityMatrix(matrix: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    let leaving = 0;
    for (let column = 0; column < size; column++) {
      if (column === row) continue;
      if (matrix[row * size + column] < 0) return false;
      leaving += matrix[row * size + column];
    }
    if (!(Math.abs(leaving + matrix[row * size + row]) <= 1e-6 * leaving && leaving < Infinity)) return false;
  }
  return true;
}

const helpers = [
  onSquare('chol.inverse', square, 'The inverse of the lower Cholesky factor.', inverseCholesky),
  onSquare('diagonal.of', [order], 'The diagonal, as a vector.', (matrix, size, into) => {
    for (let row = 0; row < size; row++) into[row] = matrix[row * size + row];
    return true;
  }),
  onSquare('is.intensity', [], 'Whether it holds the transition rates of a Markov chain.', (matrix, size, into) => {
    into[0] = Number(isIntensityMatrix(matrix, size));
    return true;
  }),
];

export const matrixRoutines: readonly RoutineFunction[] = [
  onSquare('inverse', square, 'The inverse of a symmetric positive definite matrix.', invertDefinite),
  onSquare('logdet', [], 'The log determinant of a symmetric positive definite matrix.', (matrix, size, into) => {
    into[0] = logDeterminant(matrix, size);
    return true;
  }),
  onSquare('chol.lower', square, 'The lower triangular L with L %*% t(L) equal to m.', checkedCholesky),
  onSquare('mexp', square, 'Matrix exponential.', (matrix, size, into) => {
    matrixExponential(matrix, size, 1, into);
    return true;
  }),
  ...helpers.map(internal),
];
