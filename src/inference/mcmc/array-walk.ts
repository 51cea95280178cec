// Adaptive random-walk Metropolis on a vector or a matrix, by moves that keep to its constraint.
import type { MultivariateDistribution } from '../../distributions/distribution.js';
import type { Unit } from '../../graph/unit.js';
import type { Random } from '../../math/random.js';
import type { Chain, SiteMove, Tally } from './chain.js';
import { isDiscrete } from './constraints.js';
import { PriorRedraw } from './prior-redraw.js';
import { StepSizes } from './step-sizes.js';

/** Changes `values` about one element, by a normal `step` of deviation `size`. Gives the log correction, or nothing for no move. */
type Proposal = (values: Float64Array, place: number, step: number, size: number, random: Random) => number | undefined;

const leastShare = 1e-300;

/** A step in log(x) of one share against all the others. The Jacobian of those logarithms is the product of the shares. */
const simplexStep: Proposal = (values, place, step) => {
  const count = values.filter((value) => value > 0).length;
  if (values[place] === 0 || count < 2) return undefined;
  const isInside = (): boolean => values.filter((value) => value > leastShare).length === count;
  if (!isInside()) return -Infinity;
  values[place] *= Math.exp(step);
  const total = values.reduce((sum, value) => sum + value);
  values.set(values.map((value) => value / total));
  return isInside() ? step - count * Math.log(total) : -Infinity;
};

/** X becomes A X Aᵀ, for an A that scales one row or adds a multiple of another to it. The Jacobian is det(A)^(n + 1). */
const covarianceStep: Proposal = (values, place, step, size) => {
  const order = Math.round(Math.sqrt(values.length));
  const [row, other] = [Math.floor(place / order), place % order];
  const spread = (): number => Math.sqrt(values[row * order + row] / values[other * order + other]);
  const before = spread();
  const multiple = row === other ? Math.expm1(step) : step * before;
  for (let column = 0; column < order; column++)
    values[row * order + column] += multiple * values[other * order + column];
  values[row * order + row] += multiple * values[row * order + other];
  for (let column = 0; column < order; column++) values[column * order + row] = values[row * order + column];
  if (row === other) return (order + 1) * step;
  // The multiple is drawn on a scale that the move itself changes.
  const ratio = before / spread();
  return Math.log(ratio) + 0.5 * (step / size) ** 2 * (1 - ratio * ratio);
};

const correlationStep: Proposal = (values, place, step) => {
  const order = Math.round(Math.sqrt(values.length));
  const [row, column] = [Math.floor(place / order), place % order];
  if (row <= column) return undefined;
  values[place] += step;
  values[column * order + row] = values[place];
  return 0;
};

const transfer: Proposal = (values, place, step, _size, random) => {
  if (values.length < 2) return undefined;
  const other = (place + 1 + random.below(values.length - 1)) % values.length;
  const amount = Math.sign(step) * Math.ceil(Math.abs(step));
  values[place] += amount;
  values[other] -= amount;
  return 0;
};

const proposals: Readonly<Record<MultivariateDistribution['constraint'], Proposal>> = {
  real(values, place, step) {
    values[place] += step;
    return 0;
  },
  simplex: simplexStep,
  covariance: covarianceStep,
  correlation: correlationStep,
  counts: transfer,
  subset: transfer,
};

const redrawShare = 0.2;

export class ArrayWalk implements SiteMove {
  private readonly steps: StepSizes;
  private readonly redraw: PriorRedraw;
  private readonly propose: Proposal;

  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {
    const count = unit.outputs?.starts?.at(-1) ?? 1;
    this.steps = new StepSizes(
      chain,
      String(unit.signature),
      count,
      isDiscrete(unit) ? 0.1 : undefined,
      isDiscrete(unit) ? 1e15 : undefined,
    );
    this.redraw = new PriorRedraw(chain, unit, tally);
    this.propose = proposals[(unit.family as MultivariateDistribution).constraint];
  }

  update(node: number): void {
    const { chain, unit, steps } = this;
    const { graph, random } = chain;
    if (random.uniform() < redrawShare) this.redraw.update(node);
    const cells = graph.nodes.cellsOf(node);
    const start = unit.outputs?.starts?.[node - unit.origin];
    const values = new Float64Array(cells.length);
    for (let place = 0; place < cells.length; place++) {
      for (let each = 0; each < cells.length; each++) values[each] = graph.cells[cells[each]];
      const slot = start === undefined ? 0 : start + place;
      const size = steps.get(slot) * (start === undefined ? Math.exp(random.normal()) : 1);
      const logCorrection = this.propose(values, place, size * random.normal(), size, random);
      if (logCorrection === undefined) continue;
      chain.begin();
      const isInside = logCorrection > -Infinity;
      for (let each = 0; isInside && each < cells.length; each++) graph.set(unit, node, cells[each], values[each]);
      steps.learn(slot, isInside ? chain.decide(this.tally, logCorrection, true) : chain.end(this.tally, false));
    }
  }
}
