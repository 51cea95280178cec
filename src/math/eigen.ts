// Eigenvalues and eigenvectors of a symmetric matrix, by cyclic Jacobi rotations (Golub and Van Loan, section 8.5).

const mostSweeps = 30;

function rotate(
  matrix: Float64Array,
  size: number,
  first: number,
  second: number,
  stride: number,
  cosine: number,
  sine: number,
): void {
  for (let step = 0; step < size * stride; step += stride) {
    const one = matrix[first + step];
    const other = matrix[second + step];
    matrix[first + step] = cosine * one - sine * other;
    matrix[second + step] = sine * one + cosine * other;
  }
}

/** The rows of `vectors` are the eigenvectors. */
export function symmetricEigen(given: Float64Array, size: number): { values: Float64Array; vectors: Float64Array } {
  const matrix = given.slice();
  const vectors = new Float64Array(size * size).map((_, cell) => Number(cell % (size + 1) === 0));
  for (let sweep = 0, isDiagonal = false; sweep < mostSweeps && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let row = 0; row < size; row++) {
      for (let column = row + 1; column < size; column++) {
        const [upper, corner, lower] = [
          matrix[row * size + row],
          matrix[row * size + column],
          matrix[column * size + column],
        ];
        if (!(corner * corner > 1e-20 * Math.abs(upper * lower))) continue;
        isDiagonal = false;
        const angle = 0.5 * Math.atan((2 * corner) / (lower - upper));
        const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
        rotate(matrix, size, row * size, column * size, 1, cosine, sine);
        rotate(matrix, size, row, column, size, cosine, sine);
        rotate(vectors, size, row * size, column * size, 1, cosine, sine);
      }
    }
  }
  return { values: new Float64Array(size).map((_, row) => matrix[row * size + row]), vectors };
}
