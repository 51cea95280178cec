// Moves an amount from one part of an observed sum to another, where no part can move alone.
import { sitesByCell } from '../../graph/elements.js';
import type { Unit } from '../../graph/unit.js';
import type { Chain, Kernel, Tally } from './chain.js';
import { constrainedParts, isDiscrete } from './constraints.js';
import { StepSizes } from './step-sizes.js';

export class SumWalk implements Kernel {
  private readonly sites: Int32Array;
  private readonly steps: StepSizes;
  private readonly tally: Tally;

  /** `unit` is the static plate of the observations. */
  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
  ) {
    this.tally = chain.tally('sum', [unit.plate.name ?? '']);
    this.sites = sitesByCell(chain.graph.plan);
    this.steps = new StepSizes(chain, String(unit.signature), unit.end - unit.origin);
  }

  sweep(): void {
    const { chain, unit, steps, tally } = this;
    const { graph, random } = chain;
    for (let sum = unit.origin; sum < unit.end; sum++) {
      const { parts } = constrainedParts(graph, this.sites, sum);
      for (const [place, giver] of parts.length < 2 ? [] : parts.entries()) {
        const taker = parts[(place + 1 + random.below(parts.length - 1)) % parts.length];
        const isWhole = isDiscrete(giver.unit) || isDiscrete(taker.unit);
        // The parts share one size, so each step takes its own multiple of it.
        const step =
          Math.max(steps.get(sum - unit.origin), isWhole ? 0.3 : 0) * random.normal() * Math.exp(random.normal());
        const amount = isWhole ? Math.sign(step) * Math.ceil(Math.abs(step)) : step;
        chain.begin();
        graph.set(giver.unit, giver.node, giver.cell, graph.cells[giver.cell] - amount);
        graph.set(taker.unit, taker.node, taker.cell, graph.cells[taker.cell] + amount);
        steps.learn(sum - unit.origin, chain.decide(tally, 0, true));
      }
    }
  }
}
