// Finds values of discrete sites under which no term is impossible, by the breakout method (Morris 1993). A term that
// stays impossible grows heavier until it pays to break its neighbours, which carries a repair along a chain of states.
import { journalEntryBytes } from '../../codegen/registers.js';
import type { Graph } from '../../graph/graph.js';
import type { Random } from '../../math/random.js';
import { unchecked } from '../../plan/terms/require.js';
import type { Term } from '../../plan/terms/term.js';
import { isDiscrete } from '../mcmc/constraints.js';
import type { Parents } from './parents.js';

const mostEnumerated = 32;
const mostSitesTried = 6;
const mostCellsSearched = 200;
const mostNewlyBroken = 4;
const longestSteps = [1, 8, 100, 1e6];

interface Move {
  readonly cost: number;
  readonly site: number;
  readonly value: number;
}

export class Breakout {
  /** Of the static nodes that have been stuck. The others weigh 1. */
  private readonly weights = new Map<number, number>();
  private readonly nodeCount: number;
  private broken = new Set<number>();

  constructor(
    private readonly graph: Graph,
    private readonly random: Random,
    private readonly parents: Parents,
    private readonly isPinned: (node: number) => boolean,
  ) {
    this.nodeCount = graph.nodes.staticUnits.at(-1)?.end ?? 0;
    for (let node = 0; node < this.nodeCount; node++) if (this.isBroken(node)) this.broken.add(node);
  }

  /** Visits each impossible term once. Says whether there was any site to try. */
  pass(goesOn: () => boolean): boolean {
    const nodes = this.broken;
    this.broken = new Set();
    let hasTried = false;
    for (const node of nodes) {
      if (this.isBroken(node) && goesOn()) hasTried = this.mend(node) || hasTried;
      if (this.isBroken(node)) this.broken.add(node);
    }
    return hasTried;
  }

  private isBroken(node: number): boolean {
    return !Number.isFinite(this.graph.state.termOf(node));
  }

  private mend(node: number): boolean {
    const { graph, random } = this;
    const sites = [node, ...this.parents.sitesBehind(node, mostCellsSearched)].filter((site) => {
      const unit = graph.nodes.unitOf(site);
      return isDiscrete(unit) && unit.family?.kind !== 'multivariate' && !this.isPinned(site);
    });
    while (sites.length > mostSitesTried) {
      sites[Math.floor(random.uniform() * sites.length)] = sites[sites.length - 1];
      sites.pop();
    }
    let best: Move = { cost: Infinity, site: -1, value: 0 };
    const mostImpossible = graph.state.impossibleTerms + mostNewlyBroken;
    for (const site of sites) {
      // The fraction breaks ties between sites. Of one site's equally good values, the first stays.
      const fraction = random.uniform();
      for (const value of this.candidates(site)) {
        const cost = this.costOfSetting(site, value) + fraction;
        const isUseful = cost < 0 || (!this.isBroken(node) && graph.state.impossibleTerms <= mostImpossible);
        graph.rollback();
        if (isUseful && cost < best.cost) best = { cost, site, value };
      }
    }
    // At once by as much as makes the best move pay: by one at a time, a chain takes the square of its length.
    const raise = best.site < 0 ? 1 : Math.max(Math.floor(best.cost) + 1, 0);
    this.weights.set(node, (this.weights.get(node) ?? 1) + raise);
    if (best.site >= 0) {
      this.costOfSetting(best.site, this.nearestAsGood(best), (other) => this.broken.add(other));
      graph.commit();
    }
    return sites.length > 0;
  }

  /** A long step is cut back by bisection, so that a count ends just large enough and not a thousand times that. */
  private nearestAsGood({ site, value }: Move): number {
    const { graph } = this;
    const costAt = (candidate: number): number => {
      const cost = this.costOfSetting(site, candidate);
      graph.rollback();
      return cost;
    };
    let [near, far] = [graph.cells[graph.nodes.cellOf(site)], value];
    const [lower, upper] = this.fixedEnds(site);
    if (upper - lower < mostEnumerated) return value;
    for (const cost = costAt(value); Math.abs(far - near) > 1; ) {
      const middle = Math.round((near + far) / 2);
      if (middle === near || middle === far) break;
      if (costAt(middle) <= cost) far = middle;
      else near = middle;
    }
    return far;
  }

  /** All other values of a small support, from a random one onwards; or else a few steps, the shortest first. */
  private candidates(site: number): number[] {
    const { random } = this;
    const [lower, upper] = this.fixedEnds(site);
    const [count, present] = [upper - lower + 1, this.graph.cells[this.graph.nodes.cellOf(site)]];
    const values: number[] = [];
    if (count <= mostEnumerated) {
      const first = Math.floor(random.uniform() * count);
      for (let place = 0; place < count; place++) values.push(lower + ((first + place) % count));
    } else {
      const centre = Math.min(Math.max(present || 0, lower), upper);
      values.push(centre);
      for (const longest of longestSteps) {
        const step = Math.ceil(longest ** random.uniform());
        values.push(centre + step, centre - step);
      }
    }
    return values.filter((value) => value !== present && value >= lower && value <= upper);
  }

  /** A site may have to pass an end that its parents set, and have them follow. */
  private fixedEnds(site: number): number[] {
    const { state, nodes, cells, plan } = this.graph;
    const unit = nodes.unitOf(site);
    const isSound = state.listOperands(unit, site, false);
    return [-Infinity, Infinity].map((open, side) => {
      const end = unchecked((unit.plate.operands as Term[])[side]);
      if (end.op === 'constant') return Math.round(end.value);
      return isSound && end.isKnown ? Math.round(cells[plan.layout.operands + side]) : open;
    });
  }

  /** The change in the weight of the impossible terms. It leaves its transaction open. */
  private costOfSetting(site: number, value: number, noteBroken?: (node: number) => void): number {
    const { graph } = this;
    const { state, nodes } = graph;
    const { journal, impossibleTerms } = state;
    const start = journal.end;
    graph.begin();
    graph.set(nodes.unitOf(site), site, nodes.cellOf(site), value);
    graph.propagate();
    let cost = state.impossibleTerms - impossibleTerms;
    for (let entry = start; entry < journal.end; entry += journalEntryBytes) {
      const node = journal.cellAt(entry) - nodes.termBase;
      if (node < 0 || node >= this.nodeCount) continue;
      const change = Number(this.isBroken(node)) - Number(!Number.isFinite(journal.oldValueAt(entry)));
      if (change !== 0) cost += change * ((this.weights.get(node) ?? 1) - 1);
      if (change > 0) noteBroken?.(node);
    }
    return cost;
  }
}
