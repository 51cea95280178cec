// What a site is called: to users by names and counters, and in checkpoints by the keys of the scopes around it.
import { elementName } from '../math/array.js';
import { labelOf, nameOf } from './explain.js';
import type { Graph } from './graph.js';

/** Static sites, and then those of the scopes that exist. */
export function forEachSite({ nodes }: Graph, visit: (node: number) => void): void {
  for (const { kind, origin, end } of nodes.staticUnits)
    for (let node = origin; kind === 'assume' && node < end; node++) visit(node);
  nodes.forEachScoped((node, { kind }) => kind === 'assume' && visit(node));
}

/** The name of a site after those of the calls that lead to it, as in `outer@9:12[2]/inner@3:10/u`. */
export function addressOf(graph: Graph, site: number): string {
  const { nodes } = graph;
  const steps = [nameOf(graph, site)];
  for (let node = site; nodes.unitOf(node).isScoped; ) {
    node = nodes.scopeOf(node).owner;
    const { role, name, at } = nodes.unitOf(node).plate;
    if ('isCall' in role)
      steps.push(
        elementName(`${name}@${[at.node, at.line, at.column].filter(Boolean).join(':')}`, labelOf(graph, node)),
      );
  }
  return steps.reverse().join('/');
}

/** Numbers the paths to nodes, so that equal paths in two graphs of one plan get equal numbers from one `Paths`. */
export class Paths {
  /** Each step is three numbers: the path so far, the key of a scope, and a plate's signature; or -1, a place and a static plate's. */
  readonly steps: number[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly ofScopes = new WeakMap<object, number>();

  constructor(steps: ArrayLike<number> = []) {
    for (let place = 0; place < steps.length; place += 3)
      this.numberOf(steps[place], steps[place + 1], steps[place + 2]);
  }

  of({ nodes }: Graph, site: number): number {
    const chain = [site];
    const isOpen = (node: number): boolean => nodes.unitOf(node).isScoped && !this.ofScopes.has(nodes.scopeOf(node));
    while (isOpen(chain[chain.length - 1])) chain.push(nodes.scopeOf(chain[chain.length - 1]).owner);
    return chain.reduceRight((outer, node) => {
      const unit = nodes.unitOf(node);
      if (!unit.isScoped) return this.numberOf(-1, node - unit.origin, unit.signature);
      const scope = nodes.scopeOf(node);
      const owner = this.ofScopes.get(scope) ?? outer;
      this.ofScopes.set(scope, owner);
      return this.numberOf(owner, scope.key, unit.signature);
    }, -1);
  }

  private numberOf(outer: number, key: number, plate: number): number {
    const text = `${outer},${key},${plate}`;
    if (!this.numbers.has(text)) this.numbers.set(text, this.steps.push(outer, key, plate) / 3 - 1);
    return this.numbers.get(text) as number;
  }
}
