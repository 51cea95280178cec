// Gibbs sampling of a site with few values, by trying each.
import type { Unit } from '../../graph/unit.js';
import { logSum } from '../../math/logarithms.js';
import { Bounds } from './bounds.js';
import type { Chain, SiteMove, Tally } from './chain.js';

/** Only for a site on which no scope depends: a trial must not draw anything. */
export class Enumeration implements SiteMove {
  private readonly bounds: Bounds;

  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
  ) {
    this.bounds = new Bounds(chain.graph, unit);
  }

  update(node: number): void {
    const { chain, unit, bounds } = this;
    const { graph, random } = chain;
    const cell = graph.nodes.cellOf(node, unit);
    const current = graph.cells[cell];
    let [chosen, tried, logTotal] = [current, current, 0];
    bounds.moveTo(node);
    chain.begin();
    // Each value replaces the choice so far with its share of the weight so far.
    for (let value = Math.ceil(bounds.lower); value <= bounds.upper; value++) {
      if (value === current) continue;
      chain.again();
      graph.set(unit, node, cell, value);
      tried = value;
      const logWeight = chain.logRatio(false);
      if (!(logWeight > -Infinity)) continue;
      logTotal = logSum(logTotal, logWeight);
      if (logWeight - logTotal > -random.exponential()) chosen = value;
    }
    if (chosen !== tried) chain.again();
    if (chosen !== tried && chosen !== current) {
      graph.set(unit, node, cell, chosen);
      graph.propagate();
    }
    chain.end(this.tally, true);
  }
}
