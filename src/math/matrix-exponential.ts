// The exponential of a square matrix, by scaling, Taylor's series and squaring.
import { multiply } from './linear-algebra.js';
import { workspace } from './workspace.js';

const [scaledSpace, termSpace, productSpace] = [workspace(), workspace(), workspace()];

function sumSeries(matrix: Float64Array, size: number, into: Float64Array): void {
  const cells = size * size;
  const [term, product] = [termSpace(cells), productSpace(cells)];
  for (let cell = 0; cell < cells; cell++) into[cell] = term[cell] = cell % (size + 1) === 0 ? 1 : 0;
  // An element first appears at the order of the shortest path between its two states.
  for (let order = 1, isSettled = false; !isSettled && order < size + 25; order++) {
    multiply(term, matrix, size, product);
    isSettled = true;
    for (let cell = 0; cell < cells; cell++) {
      term[cell] = product[cell] / order;
      into[cell] += term[cell];
      if (Math.abs(term[cell]) > 1e-17 * Math.abs(into[cell])) isSettled = false;
    }
  }
}

/**
 * exp(time × matrix), or NaN throughout where an element is not finite. The diagonal is first shifted to be at least 0.
 * For transition intensities nothing is then subtracted, so that tiny probabilities keep their digits and zeros stay 0.
 */
export function matrixExponential(matrix: Float64Array, size: number, time: number, into: Float64Array): void {
  const cells = size * size;
  const [scaled, product] = [scaledSpace(cells), productSpace(cells)];
  let shift = 0;
  for (let cell = 0; cell < cells; cell += size + 1) shift = Math.max(shift, -time * matrix[cell]);
  let norm = shift;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let column = 0, cell = row * size; column < size; column++, cell++) {
      scaled[cell] = time * matrix[cell] + (row === column ? shift : 0);
      sum += Math.abs(scaled[cell]);
    }
    norm = Math.max(norm, sum);
  }
  if (!Number.isFinite(norm)) {
    into.fill(Number.NaN, 0, cells);
    return;
  }
  const squarings = Math.max(0, Math.ceil(Math.log2(norm)));
  const scale = 2 ** -squarings;
  for (let cell = 0; cell < cells; cell++) scaled[cell] *= scale;
  sumSeries(scaled, size, into);
  const unshift = Math.exp(-shift * scale);
  for (let cell = 0; cell < cells; cell++) into[cell] *= unshift;
  for (let squaring = 0; squaring < squarings; squaring++) {
    multiply(into, into, size, product);
    for (let cell = 0; cell < cells; cell++) into[cell] = product[cell];
  }
}
