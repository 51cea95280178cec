// The graph as a library: transactions made by hand, on variables known by name.
import { absent } from '../math/array.js';
import { Random } from '../math/random.js';
import type { Plan } from '../plan/plan.js';
import { Problem } from '../problem/problem.js';
import { suggestion } from '../problem/suggestion.js';
import { addressOf, forEachSite } from './addresses.js';
import { derivedUnits, elementsOf, findPart, offsetsOf, sitesByCell } from './elements.js';
import { Graph } from './graph.js';

export interface ModelGraph {
  /** Summed afresh from the terms of all nodes. */
  readonly logDensity: number;
  /** How many nodes have been evaluated so far. */
  readonly evaluations: number;
  /** One element, such as `mu` or `theta[2]`. It is `null` where it does not exist in the present state. */
  get(element: string): number | null;
  /** The elements of a variable that exist, by name. */
  values(variable: string): Map<string, number>;
  /** The addresses of the random choices that exist. */
  sites(): string[];
  begin(): void;
  /** Gives a random choice a value. Nothing else changes before `propagate`. */
  set(site: string, value: number): void;
  /** Recomputes what the changes affect, drawing new choices from their priors. Gives the change in log density since `begin`. */
  propagate(): number;
  commit(): void;
  rollback(): void;
}

export function logDensityOf({ nodes, state, isPossible }: Graph): number {
  let total = 0;
  for (const { origin, end } of nodes.staticUnits)
    for (let node = origin; node < end; node++) total += state.termOf(node);
  nodes.forEachScoped((node) => {
    total += state.termOf(node);
  });
  return isPossible ? total : -Infinity;
}

export class NamedGraph implements ModelGraph {
  readonly graph: Graph;
  private readonly staticSites: Int32Array;
  private phase: 'closed' | 'settled' | 'changed' = 'closed';
  private wasPossible = true;

  /** It starts at a draw from the prior. */
  constructor(plan: Plan, seed: number) {
    this.graph = new Graph(plan);
    this.graph.sites.random = new Random(seed, 0);
    this.graph.simulate();
    this.staticSites = sitesByCell(plan);
  }

  get logDensity(): number {
    this.expect('read the log density', 'closed', 'settled');
    return logDensityOf(this.graph);
  }

  get evaluations(): number {
    return this.graph.state.evaluations;
  }

  get(element: string): number | null {
    const values = [...this.values(element).values()];
    if (values.length > 1)
      throw new Problem('not-an-element', `${element} has ${values.length} elements. Give the indices of one.`);
    return values[0] ?? null;
  }

  values(variable: string): Map<string, number> {
    this.expect('read a value', 'closed', 'settled');
    const { graph } = this;
    const part = findPart(graph.plan, variable);
    graph.derive(derivedUnits(graph, [part.variable]));
    if (this.phase === 'closed') graph.commit();
    return new Map(elementsOf(graph, part).filter(([, value]) => value !== absent));
  }

  sites(): string[] {
    const addresses: string[] = [];
    forEachSite(this.graph, (node) => addresses.push(addressOf(this.graph, node)));
    return addresses;
  }

  begin(): void {
    this.expect('begin', 'closed');
    this.graph.begin();
    [this.phase, this.wasPossible] = ['settled', this.graph.isPossible];
  }

  set(site: string, value: number): void {
    this.expect('set a value', 'settled', 'changed');
    const [node, cell] = this.staticSite(site) ?? this.scopedSite(site);
    this.graph.set(this.graph.nodes.unitOf(node), node, cell, value);
    this.phase = 'changed';
  }

  propagate(): number {
    this.expect('propagate', 'settled', 'changed');
    const { graph } = this;
    graph.propagate();
    graph.settle();
    this.phase = 'settled';
    return !graph.isPossible ? -Infinity : this.wasPossible ? graph.state.change : Infinity;
  }

  commit(): void {
    this.expect('commit', 'settled');
    this.graph.commit();
    this.phase = 'closed';
  }

  rollback(): void {
    this.expect('roll back', 'settled', 'changed');
    this.graph.rollback();
    this.phase = 'closed';
  }

  private staticSite(site: string): [node: number, cell: number] | undefined {
    const { plan } = this.graph;
    if (plan.variables.get(site.split('[')[0])?.storage?.isFixed !== false) return undefined;
    const part = findPart(plan, site);
    const cells = offsetsOf(part).map((offset) => (part.variable.storage?.base ?? 0) + offset);
    return cells.length === 1 && this.staticSites[cells[0]] >= 0 ? [this.staticSites[cells[0]], cells[0]] : undefined;
  }

  private scopedSite(site: string): [node: number, cell: number] {
    const { graph } = this;
    let found: [number, number] | undefined;
    forEachSite(graph, (node) => {
      const cells = graph.nodes.cellsOf(node);
      if (cells.length === 1 && addressOf(graph, node) === site) found = [node, cells[0]];
    });
    if (found !== undefined) return found;
    throw new Problem(
      'not-a-site',
      `${site} is not one random choice of the present state.${suggestion(site, this.sites())}`,
    );
  }

  private expect(action: string, ...phases: NamedGraph['phase'][]): void {
    if (phases.includes(this.phase)) return;
    const remedies = {
      closed: 'begin a transaction',
      settled: 'commit or roll back',
      changed: 'propagate or roll back',
    };
    throw new Problem('wrong-phase', `To ${action}, first ${remedies[this.phase]}.`);
  }
}
