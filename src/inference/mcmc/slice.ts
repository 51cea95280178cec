// Slice sampling of one number with bounded work (Neal 2003), on the scale that suits its support.
import type { Unit } from '../../graph/unit.js';
import { Bounds } from './bounds.js';
import type { Chain, SiteMove, Tally } from './chain.js';
import { isDiscrete } from './constraints.js';

const [mostStepsOut, mostShrinks] = [12, 200];

/** Only for a site on which no scope depends: a trial must not draw anything. */
export class Slice implements SiteMove {
  private readonly bounds: Bounds;
  private readonly widths: Float64Array;
  private readonly isDiscrete: boolean;

  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {
    this.bounds = new Bounds(chain.graph, unit);
    this.widths = chain.remember(`widths of ${unit.signature}`, unit.end - unit.origin, 1);
    this.isDiscrete = isDiscrete(unit);
  }

  update(node: number): void {
    const { chain, unit, bounds, widths } = this;
    const { graph, random } = chain;
    const cell = graph.nodes.cellOf(node, unit);
    // A whole number stands for the unit interval above it.
    const start = graph.cells[cell] + (this.isDiscrete ? random.uniform() : 0);
    const level = -random.exponential();
    const width = widths[node - unit.origin];
    bounds.moveTo(node);
    if (!this.isDiscrete && !bounds.isInside(start)) return;
    const isInSlice = (step: number): boolean => {
      const value = this.isDiscrete ? Math.floor(start + step) : bounds.shifted(start, step);
      if (this.isDiscrete ? value < bounds.lower || value > bounds.upper : !bounds.isInside(value)) return false;
      chain.again();
      graph.set(unit, node, cell, value);
      return chain.logRatio(false) + bounds.logJacobian > level;
    };
    chain.begin();
    let left = -width * random.uniform();
    let right = left + width;
    const leftSteps = random.below(mostStepsOut);
    for (let steps = leftSteps; steps > 0 && isInSlice(left); steps--) left -= width;
    for (let steps = mostStepsOut - 1 - leftSteps; steps > 0 && isInSlice(right); steps--) right += width;
    for (let shrinks = 0; shrinks < mostShrinks; shrinks++) {
      const step = left + (right - left) * random.uniform();
      if (isInSlice(step)) {
        chain.end(this.tally, true);
        if (chain.warmupLeft > 0)
          widths[node - unit.origin] = Math.max(0.8 * width + 0.2 * 3 * Math.abs(step), this.isDiscrete ? 2 : 1e-300);
        return;
      }
      if (step < 0) left = step;
      else right = step;
    }
    chain.end(this.tally, false);
  }
}
