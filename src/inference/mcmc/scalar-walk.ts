// Adaptive random-walk Metropolis on one number, on a scale that suits its support.
import type { Unit } from '../../graph/unit.js';
import { Bounds } from './bounds.js';
import type { Chain, SiteMove, Tally } from './chain.js';
import { isDiscrete } from './constraints.js';
import { PriorRedraw } from './prior-redraw.js';
import { StepSizes } from './step-sizes.js';

/** The share of moves that are redraws from the prior, which reach what steps cannot: other modes, and the mass at a pole. */
const redrawShares = { discrete: 0.25, continuous: 0.03 };

export class ScalarWalk implements SiteMove {
  private readonly bounds: Bounds;
  private readonly steps: StepSizes;
  private readonly redraw: PriorRedraw;
  private readonly isDiscrete: boolean;
  private readonly redrawShare: number;

  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {
    this.isDiscrete = isDiscrete(unit);
    this.bounds = new Bounds(chain.graph, unit);
    const count = unit.isScoped ? 1 : unit.end - unit.origin;
    this.steps = new StepSizes(
      chain,
      String(unit.signature),
      count,
      this.isDiscrete ? 0.1 : undefined,
      this.isDiscrete ? 1e15 : undefined,
    );
    this.redraw = new PriorRedraw(chain, unit, tally);
    this.redrawShare =
      unit.family?.sample === undefined ? 0 : redrawShares[this.isDiscrete ? 'discrete' : 'continuous'];
  }

  update(node: number): void {
    const { chain, unit, bounds, steps } = this;
    const { graph, random } = chain;
    if (random.uniform() < this.redrawShare) {
      this.redraw.update(node);
      return;
    }
    const cell = graph.nodes.cellOf(node, unit);
    const value = graph.cells[cell];
    const place = unit.isScoped ? 0 : node - unit.origin;
    // The sites of a template share one size, so each step takes its own multiple of it.
    const step = steps.get(place) * random.normal() * (unit.isScoped ? Math.exp(random.normal()) : 1);
    bounds.moveTo(node);
    chain.begin();
    if (!this.isDiscrete && !bounds.isInside(value)) return void chain.end(this.tally, false);
    const proposed = this.isDiscrete ? this.wholeStep(value, step) : bounds.shifted(value, step);
    const isInside = this.isDiscrete ? proposed >= bounds.lower && proposed <= bounds.upper : bounds.isInside(proposed);
    if (isInside) graph.set(unit, node, cell, proposed);
    steps.learn(place, isInside ? chain.decide(this.tally, bounds.logJacobian, false) : chain.end(this.tally, false));
  }

  private wholeStep(value: number, step: number): number {
    const [lower, upper] = [Math.ceil(this.bounds.lower), Math.floor(this.bounds.upper)];
    return upper - lower === 1 ? lower + upper - value : value + Math.sign(step) * Math.ceil(Math.abs(step));
  }
}
