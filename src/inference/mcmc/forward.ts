// Simulates the sites that nothing observed depends on. Sampling them would only hold their parents back.
import type { Unit } from '../../graph/unit.js';
import type { Chain, Kernel, Tally } from './chain.js';

export class Forward implements Kernel {
  readonly tally: Tally;
  /** In warm-up: how many more simulations have failed than half. */
  private readonly failures: Float64Array;

  /** `standIn` moves the sites one at a time, for a model in which whole simulations mostly have a fault. */
  constructor(
    private readonly chain: Chain,
    private readonly units: readonly Unit[],
    private readonly standIn: Kernel,
  ) {
    this.tally = chain.tally('simulated', [...new Set(units.map(({ plate }) => plate.name ?? ''))]);
    this.failures = chain.remember('failed simulations', 1);
  }

  /** Within a transaction, before anything else is set. */
  redraw(): void {
    const { graph } = this.chain;
    graph.redrawDependants(0);
    for (const { origin, end } of this.units) {
      for (let node = origin; node < end; node++) graph.sites.refresh(node);
      graph.state.agenda.mark(origin, end);
    }
  }

  sweep(): void {
    const { chain, failures } = this;
    chain.begin();
    this.redraw();
    const isKept = chain.keepIfPossible(this.tally);
    if (chain.warmupLeft > 0) failures[0] += isKept ? -1 : 1;
    if (failures[0] > 0) this.standIn.sweep();
  }
}
