// Walks from an impossible state towards a possible one, by moves that never add to the impossible terms.
import { forEachSite } from '../../graph/addresses.js';
import type { Graph } from '../../graph/graph.js';
import type { Random } from '../../math/random.js';
import { constrainedParts, forEachConstraint, isDiscrete } from '../mcmc/constraints.js';

export class Repair {
  constructor(
    private readonly graph: Graph,
    private readonly random: Random,
    private readonly sites: Int32Array,
    private readonly isPinned: (node: number) => boolean,
  ) {}

  /** Gives censored values and the parts of sums what their observations ask for. */
  meetConstraints(): void {
    const { graph, random } = this;
    forEachConstraint(graph, (_unit, constraint) => {
      if (Number.isFinite(graph.state.termOf(constraint))) return;
      const { shift, parts } = constrainedParts(graph, this.sites, constraint);
      const free = parts.filter(({ node }) => !this.isPinned(node));
      const isWhole = free.some(({ unit }) => isDiscrete(unit));
      const total = free.reduce((sum, { cell }) => sum + graph.cells[cell], 0);
      // In proportion first, which keeps positive parts positive, and then in random shares.
      for (
        let attempt = 0;
        attempt < 20 && free.length > 0 && !Number.isFinite(graph.state.termOf(constraint));
        attempt++
      ) {
        const weights = free.map(({ cell }) =>
          attempt === 0 && total !== 0 ? graph.cells[cell] : random.exponential() ** attempt,
        );
        let [left, weightLeft] = [
          isWhole ? Math.sign(shift) * Math.ceil(Math.abs(shift)) : shift,
          weights.reduce((sum, each) => sum + each),
        ];
        this.attempt(true, () => {
          for (const [place, { unit, node, cell }] of free.entries()) {
            const exact = place === free.length - 1 || weightLeft === 0 ? left : (left * weights[place]) / weightLeft;
            const share = isWhole ? Math.round(exact) : exact;
            graph.set(unit, node, cell, graph.cells[cell] + share);
            [left, weightLeft] = [left - share, weightLeft - weights[place]];
          }
        });
      }
    });
  }

  sweep(): void {
    const { graph, random } = this;
    forEachSite(graph, (node) => {
      if (graph.isPossible || this.isPinned(node)) return;
      const unit = graph.nodes.unitOf(node);
      if (unit.family?.sample !== undefined) this.attempt(false, () => graph.redraw(unit, node));
      if (unit.family?.kind === 'multivariate' || graph.isPossible) return;
      const cell = graph.nodes.cellOf(node, unit);
      const size = Math.exp(3 * random.normal());
      const step = (random.uniform() < 0.5 ? -1 : 1) * (isDiscrete(unit) ? Math.ceil(size) : size);
      this.attempt(false, () => graph.set(unit, node, cell, graph.cells[cell] + step));
    });
  }

  /** Among states with as many impossible terms, it goes as Metropolis would, so that the rest of the state stays sensible. */
  private attempt(isSideways: boolean, change: () => void): void {
    const { graph, random } = this;
    const { state } = graph;
    const before = state.impossibleTerms;
    graph.begin();
    change();
    graph.propagate();
    const isLikely = isSideways || -random.exponential() < state.change + graph.sites.logProposalRatio;
    if (state.impossibleTerms < before || (state.impossibleTerms === before && isLikely)) graph.commit();
    else graph.rollback();
  }
}
