// Dense square matrices, row-major. An array may be longer than its matrix.
import { workspace } from './workspace.js';

/** As a share of the geometric mean of the two diagonal elements, so that the units of a variable do not matter. */
const asymmetryAllowed = 1e-6;

const factorSpace = workspace();

/**
 * The lower triangular L with L Lᵀ = matrix, with zeros above its diagonal. Reads only the lower triangle, and
 * `into` may be `matrix` itself. False, with `into` spoilt, where the matrix is not positive definite.
 */
export function cholesky(matrix: Float64Array, size: number, into: Float64Array): boolean {
  for (let row = 0; row < size; row++) {
    const start = row * size;
    for (let column = 0; column <= row; column++) {
      const other = column * size;
      let rest = matrix[start + column];
      for (let inner = 0; inner < column; inner++) rest -= into[start + inner] * into[other + inner];
      if (column < row) into[start + column] = rest / into[other + column];
      // A singular matrix leaves a pivot of rounding error, which may be positive.
      else if (rest > 2 * Number.EPSILON * matrix[start + row]) into[start + row] = Math.sqrt(rest);
      else return false;
    }
    for (let column = row + 1; column < size; column++) into[start + column] = 0;
  }
  return true;
}

/** As `cholesky`, and false too where the matrix is not symmetric. */
export function checkedCholesky(matrix: Float64Array, size: number, into: Float64Array): boolean {
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) {
      const gap = Math.abs(matrix[row * size + column] - matrix[column * size + row]);
      if (gap === 0) continue;
      const scale = Math.sqrt(matrix[row * size + row]) * Math.sqrt(matrix[column * size + column]);
      if (!(gap <= asymmetryAllowed * scale)) return false;
    }
  }
  return cholesky(matrix, size, into);
}

/** NaN unless the matrix is symmetric and positive definite. */
export function logDeterminant(matrix: Float64Array, size: number): number {
  const factor = factorSpace(size * size);
  if (!checkedCholesky(matrix, size, factor)) return Number.NaN;
  let sum = 0;
  for (let row = 0; row < size; row++) sum += Math.log(factor[row * size + row]);
  return 2 * sum;
}

/** Replaces the vector b with the solution of L x = b. */
export function solveLower(lower: Float64Array, size: number, vector: Float64Array): void {
  for (let row = 0; row < size; row++) {
    let rest = vector[row];
    for (let column = 0; column < row; column++) rest -= lower[row * size + column] * vector[column];
    vector[row] = rest / lower[row * size + row];
  }
}

/** Replaces the vector b with the solution of Lᵀ x = b. */
export function solveTransposed(lower: Float64Array, size: number, vector: Float64Array): void {
  for (let row = size - 1; row >= 0; row--) {
    const solved = vector[row] / lower[row * size + row];
    vector[row] = solved;
    for (let column = 0; column < row; column++) vector[column] -= lower[row * size + column] * solved;
  }
}

/** The inverse of the Cholesky factor, which is lower triangular too. False as for `checkedCholesky`. */
export function inverseCholesky(matrix: Float64Array, size: number, into: Float64Array): boolean {
  if (!checkedCholesky(matrix, size, into)) return false;
  for (let row = 0; row < size; row++) {
    const start = row * size;
    const reciprocal = 1 / into[start + row];
    for (let inner = 0; inner < row; inner++) {
      const multiple = -into[start + inner] * reciprocal;
      into[start + inner] = 0;
      for (let column = 0; column <= inner; column++) into[start + column] += multiple * into[inner * size + column];
    }
    into[start + row] = reciprocal;
  }
  return true;
}

/** Aᵀ A, exactly symmetric. `into` must not be `matrix`. */
export function crossProduct(matrix: Float64Array, size: number, into: Float64Array): void {
  into.fill(0, 0, size * size);
  for (let start = 0; start < size * size; start += size) {
    for (let row = 0; row < size; row++) {
      const multiple = matrix[start + row];
      if (multiple === 0) continue;
      for (let column = 0; column <= row; column++) into[row * size + column] += multiple * matrix[start + column];
    }
  }
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) into[column * size + row] = into[row * size + column];
  }
}

/** False unless the matrix is symmetric and positive definite. */
export function invertDefinite(matrix: Float64Array, size: number, into: Float64Array): boolean {
  const factor = factorSpace(size * size);
  if (!inverseCholesky(matrix, size, factor)) return false;
  crossProduct(factor, size, into);
  return true;
}

/** `into` must be neither of the factors. */
export function multiply(left: Float64Array, right: Float64Array, size: number, into: Float64Array): void {
  for (let start = 0; start < size * size; start += size) {
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let inner = 0; inner < size; inner++) sum += left[start + inner] * right[inner * size + column];
      into[start + column] = sum;
    }
  }
}
