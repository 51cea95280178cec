// Fits the normal stand-ins for the likelihoods of hierarchical sites, which decide how far each is centred.
import type { Random } from '../../math/random.js';
import type { SmoothTarget } from '../gradient/target.js';

const nudge = 1e-4;

/**
 * `visit` puts the target at each of some draws in turn. The adjoint of a site's cell is the slope of its likelihood,
 * and a small nudge gives the curvature. All sites of a plate are nudged at once, in random directions, so that what
 * they do to each other averages out.
 */
export function fitCentrings(target: SmoothTarget, random: Random, visit: (action: () => void) => void): void {
  const { valuesOf, adjointsOf } = target.compiled;
  const fits = target.program.centrings.map((centring) => {
    const [values, slopes, squares, products, nowValues, nowSlopes] = Array.from(
      { length: 6 },
      () => new Float64Array(centring.offsets.length),
    );
    return {
      ...centring,
      cells: valuesOf(centring.storage),
      adjoints: adjointsOf(centring.storage) as Float64Array,
      values,
      slopes,
      squares,
      products,
      nowValues,
      nowSlopes,
    };
  });
  let count = 0;
  visit(() => {
    if (!Number.isFinite(target.evaluate())) return;
    count++;
    for (const { offsets, cells, adjoints, values, slopes, nowValues, nowSlopes } of fits) {
      for (let site = 0; site < offsets.length; site++) {
        values[site] += nowValues[site] = cells[offsets[site]];
        slopes[site] += nowSlopes[site] = adjoints[offsets[site]];
      }
    }
    for (const { first, offsets, cells, adjoints, squares, products, nowValues, nowSlopes } of fits) {
      const saved = target.position.slice(first, first + offsets.length);
      for (let site = 0; site < offsets.length; site++)
        target.position[first + site] += random.uniform() < 0.5 ? nudge : -nudge;
      target.evaluate();
      target.position.set(saved, first);
      for (let site = 0; site < offsets.length; site++) {
        const moved = cells[offsets[site]] - nowValues[site];
        squares[site] += moved * moved;
        products[site] += moved * (adjoints[offsets[site]] - nowSlopes[site]);
      }
    }
  });
  for (const { curvatures, pulls, values, slopes, squares, products } of fits) {
    const [curvatureCells, pullCells] = [valuesOf(curvatures), valuesOf(pulls)];
    for (let site = 0; site < values.length; site++) {
      const curvature = Math.max(-products[site] / squares[site], 0);
      const pull = curvature === 0 ? 0 : (slopes[site] + curvature * values[site]) / count;
      if (Number.isFinite(curvature + pull)) [curvatureCells[site], pullCells[site]] = [curvature, pull];
    }
  }
}
