// The ends of a scalar site's support, and steps between them on the scale of the whole line.
import type { Graph } from '../../graph/graph.js';
import type { Unit } from '../../graph/unit.js';
import { clampPositive, clampProportion } from '../../math/variates.js';
import { unchecked } from '../../plan/terms/require.js';

const [leastPositive, largestProportion] = [clampPositive(0), clampProportion(1)];

export function hasFixedBounds({ plate: { operands = [] } }: Unit): boolean {
  return operands.slice(0, 2).every((end) => unchecked(end).op === 'constant');
}

export function isUnbounded({ family, plate: { operands = [] } }: Unit): boolean {
  return (
    family?.kind === 'scalar' && unchecked(operands[0]).high === -Infinity && unchecked(operands[1]).low === Infinity
  );
}

export class Bounds {
  lower: number;
  upper: number;
  /** Of the latest `shifted`: the log of the ratio of its Jacobians. */
  logJacobian = 0;
  private readonly isFixed: boolean;

  constructor(
    private readonly graph: Graph,
    private readonly unit: Unit,
  ) {
    [this.lower, this.upper] = (unit.plate.operands ?? []).slice(0, 2).map((end) => unchecked(end).low);
    this.isFixed = hasFixedBounds(unit);
  }

  moveTo(node: number): void {
    if (this.isFixed) return;
    const { state, cells, plan } = this.graph;
    state.listOperands(this.unit, node, false);
    this.lower = cells[plan.layout.operands];
    this.upper = cells[plan.layout.operands + 1];
  }

  /**
   * A sampler puts all the mass that lies too near an end for a double on one value. A step from that value, or onto
   * it, would treat it as a point like any other.
   */
  isInside(value: number): boolean {
    return value - this.lower > leastPositive && value < this.upper && (this.upper !== 1 || value < largestProportion);
  }

  /** The value after a step on the scale of `toLine`. */
  shifted(value: number, step: number): number {
    const { lower, upper } = this;
    if (upper === Infinity) {
      this.logJacobian = lower === -Infinity ? 0 : step;
      return lower === -Infinity ? value + step : lower + (value - lower) * Math.exp(step);
    }
    if (lower === -Infinity) {
      this.logJacobian = -step;
      return upper - (upper - value) * Math.exp(-step);
    }
    const [below, above] = [(value - lower) * Math.exp(step), upper - value];
    const shrinking = (upper - lower) / (below + above);
    this.logJacobian = step + 2 * Math.log(shrinking);
    return below < above ? lower + below * shrinking : upper - above * shrinking;
  }
}
