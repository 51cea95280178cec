// The linear map from whitened coordinates to a target's own. A few global coordinates have a dense factor; each of
// the others has a scale, and follows the global ones by a regression. That covers a diagonal, a dense and a
// low-rank metric, and it is the form that the Cholesky factor of a hierarchical model has.
import type { Chain } from '../mcmc/chain.js';

export class Metric {
  /** 0 for a global coordinate. */
  readonly scales: Float64Array;
  readonly factor: Float64Array;
  /** For each global coordinate, how far every other moves with it; and 1 where that is not all 0. */
  readonly slopes: Float64Array;
  readonly isFollowed: Float64Array;

  constructor(
    chain: Chain,
    readonly size: number,
    readonly globals: Int32Array,
  ) {
    const count = globals.length;
    this.scales = chain.remember('metric scales', size);
    this.factor = chain.remember('metric factor', count * count);
    this.slopes = chain.remember('metric slopes', count < size ? count * size : 0);
    this.isFollowed = chain.remember('metric followed', count);
  }

  setDiagonal(scales: Float64Array): void {
    this.scales.set(scales);
    this.factor.fill(0);
    this.isFollowed.fill(0);
    for (const [place, coordinate] of this.globals.entries()) {
      this.factor[place * (this.globals.length + 1)] = scales[coordinate];
      this.scales[coordinate] = 0;
    }
  }

  /** The image of one global whitened coordinate. */
  column(place: number, into: Float64Array): void {
    const { size, factor, slopes, globals } = this;
    into.fill(0);
    for (const [row, coordinate] of globals.entries()) {
      const shift = factor[row * globals.length + place];
      into[coordinate] += shift;
      if (this.isFollowed[row] === 1)
        for (let each = 0; each < size; each++) into[each] += slopes[row * size + each] * shift;
    }
  }
}
