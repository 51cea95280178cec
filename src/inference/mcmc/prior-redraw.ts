// Proposes a site afresh from its prior, alone or with the sites that depend on it.
import type { Unit } from '../../graph/unit.js';
import type { Chain, SiteMove, Tally } from './chain.js';

export class PriorRedraw implements SiteMove {
  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {}

  update(node: number): void {
    this.chain.begin();
    this.chain.graph.redraw(this.unit, node);
    this.chain.decide(this.tally, 0, true);
  }
}

/** Crosses between supports that do not overlap, which no move of one site can. */
export class JointRedraw implements SiteMove {
  /** 1 once a propagation has gone out of order. Then the way back might not redraw the same sites. */
  private readonly isOrderInDoubt: Float64Array;

  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {
    this.isOrderInDoubt = chain.remember('order in doubt', 1);
  }

  update(node: number): void {
    const { chain } = this;
    const { graph, random } = chain;
    if (this.isOrderInDoubt[0] === 1) return;
    const { stepsBack } = graph.state.agenda;
    chain.begin();
    // A count of n has a chance near 1 / n², so any number can occur and the mean cost stays small.
    graph.redrawDependants(Math.floor(1 / random.uniform()));
    graph.redraw(this.unit, node);
    graph.propagate();
    if (graph.state.agenda.stepsBack === stepsBack) return void chain.decide(this.tally, 0, true);
    this.isOrderInDoubt[0] = 1;
    chain.end(this.tally, false);
  }
}

/** Stands in for joint redraws once their order is in doubt: every site at once needs no order. */
export function wholeRedraw(chain: Chain, tally: Tally): void {
  if (chain.remember('order in doubt', 1)[0] === 0 || chain.random.uniform() > 0.25) return;
  chain.begin();
  chain.graph.redrawAll();
  chain.decide(tally, 0, true);
}
