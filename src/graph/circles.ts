// Finds a node that depends on itself through a random index or branch. Its terms would look like any others.
import { Problem } from '../problem/problem.js';
import type { State } from './state.js';
import type { Tables } from './tables.js';
import type { Unit } from './unit.js';

export function circleAt({ plate: { name = 'A statement', at } }: Unit): Problem {
  const detail = `${name} depends on itself in some states, through a random index or branch.`;
  return new Problem('cycle', detail, { ...at, variable: name });
}

export class Circles {
  /** A circle needs a read that goes against the order of evaluation. Most models never make one, and need no search. */
  private hasSeenReadBack = false;
  /** For each cell of a variable, the node in a knot that writes it, or -1. */
  private readonly writers: Int32Array;

  constructor(
    private readonly state: State,
    private readonly tables: Tables,
  ) {
    const { nodes, knots, plan } = state;
    this.writers = new Int32Array(knots.length === 0 ? 0 : plan.layout.variableEnd).fill(-1);
    for (const { origin, end, outputs } of knots)
      for (let node = origin; outputs !== undefined && node < end; node++)
        for (const cell of [nodes.cellOf(node), ...nodes.cellsOf(node)])
          if (cell < this.writers.length) this.writers[cell] = node;
  }

  /** `rewired` has the nodes whose reads, or the writers of whose reads, have changed since the last search. */
  refuse(rewired: Iterable<number>): void {
    const starts: number[] = [];
    for (const node of rewired) {
      if (!this.canBeInCircle(node)) continue;
      starts.push(node);
      this.hasSeenReadBack ||= this.readsBack(node);
    }
    if (this.hasSeenReadBack) this.search(starts);
  }

  private canBeInCircle(node: number): boolean {
    const { nodes } = this.state;
    const { kind, isScoped, ranks } = nodes.unitOf(node);
    return kind !== 'weight' && (isScoped ? nodes.isAlive(node) : ranks !== undefined);
  }

  private readsBack(node: number): boolean {
    const { nodes, edges } = this.state;
    return edges.readsOf(node).some((cell) => {
      const writer = cell < this.writers.length ? this.writers[cell] : this.tables.ownerOf(cell);
      if (writer < 0) return false;
      const areScoped = nodes.unitOf(writer).isScoped && nodes.unitOf(node).isScoped;
      return (areScoped ? nodes.compareScoped(writer, node) : nodes.rootRankOf(writer) - nodes.rootRankOf(node)) >= 0;
    });
  }

  private dependantsOf(node: number): number[] {
    const { nodes, cells } = this.state;
    const own = nodes.cellOf(node);
    const written = nodes.unitOf(node).kind === 'store' ? [cells[own]] : new Set([own, ...nodes.cellsOf(node)]);
    const inner = nodes.childrenOf(node).flatMap((scope) => scope.units.map((unit) => scope.nodeOf(unit)));
    const readers = [...written].flatMap((cell) => this.state.readersOf(cell));
    return [...inner, ...readers].filter((each) => this.canBeInCircle(each));
  }

  /** Depth first. On the stack, the complement of a node marks the end of its dependants. */
  private search(stack: number[]): void {
    const isOpen = new Map<number, boolean>();
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node < 0) isOpen.set(~node, false);
      else if (isOpen.get(node)) throw circleAt(this.namedAmong(isOpen) ?? this.state.nodes.unitOf(node));
      else if (!isOpen.has(node)) {
        isOpen.set(node, true);
        stack.push(~node);
        for (const dependant of this.dependantsOf(node)) stack.push(dependant);
      }
    }
  }

  private namedAmong(isOpen: ReadonlyMap<number, boolean>): Unit | undefined {
    const path = [...isOpen].flatMap(([node, isOnPath]) => (isOnPath ? [this.state.nodes.unitOf(node)] : []));
    return path.findLast(({ plate }) => plate.name !== undefined);
  }
}
