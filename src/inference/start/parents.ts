// What a node reads, and the sites behind that. The graph itself keeps only the other direction.
import type { Graph } from '../../graph/graph.js';
import type { Unit } from '../../graph/unit.js';
import { elementName, indicesAt } from '../../math/array.js';
import { compileReads, type Read } from '../../plan/passes/reads.js';
import { forEachOffset } from '../../plan/plate.js';
import { showNumber } from '../../plan/terms/fault.js';

const mostShown = 8;

export class Parents {
  /** For each cell of a variable, the static node that gives it its value, or -1. */
  private readonly writers: Int32Array;
  private readonly reads = new Map<Unit, readonly Read[]>();
  private found: number[] = [];

  constructor(private readonly graph: Graph) {
    this.writers = new Int32Array(graph.plan.layout.variableEnd).fill(-1);
    for (const { outputs, origin, end } of graph.nodes.staticUnits) {
      for (let node = origin; outputs !== undefined && node < end; node++) {
        forEachOffset(outputs, node - origin, (offset) => {
          this.writers[outputs.storage.base + offset] = node;
        });
      }
    }
  }

  /** The sites that a static node reads at fixed indices, directly or through computed values. */
  sitesBehind(node: number, mostCells: number): number[] {
    const cells = this.cellsBehind(node, mostCells, (reader) => this.fixedReads(reader));
    return cells.map((cell) => this.writers[cell]).filter((writer) => this.isSite(writer));
  }

  /** A sentence with the values on which a node depends, nearest first, or nothing. It takes a pass over the graph. */
  describe(node: number, isGiven: (site: number) => boolean): string {
    const { graph, writers } = this;
    const tracked = this.trackedReads();
    const cells = this.cellsBehind(node, 10 * mostShown, (reader) => [
      ...this.fixedReads(reader),
      ...(tracked.get(reader) ?? []),
    ]);
    const storages = [...graph.plan.variables.values()].filter(({ storage }) => storage?.isFixed === false);
    const named = cells.flatMap((cell) =>
      storages.flatMap(({ name, shape = [], storage }) => {
        const offset = cell - (storage?.base ?? 0);
        if (offset < 0 || offset >= (storage?.size ?? 0)) return [];
        const source = this.isSite(writers[cell]) && isGiven(writers[cell]) ? ' (an initial value)' : '';
        return [`${elementName(name, indicesAt(shape, offset))} = ${showNumber(graph.cells[cell])}${source}`];
      }),
    );
    if (named.length === 0) return '';
    return `It depends on ${named.slice(0, mostShown).join(', ')}${named.length > mostShown ? ' and more' : ''}.`;
  }

  private isSite(writer: number): boolean {
    return writer >= 0 && this.graph.nodes.unitOf(writer).kind === 'assume';
  }

  /** Breadth first. */
  private cellsBehind(node: number, most: number, readsOf: (reader: number) => readonly number[]): number[] {
    const cells = new Set(readsOf(node));
    for (const cell of cells) {
      if (cells.size >= most) break;
      const writer = this.writers[cell];
      if (writer >= 0 && !this.isSite(writer)) for (const read of readsOf(writer)) cells.add(read);
    }
    return [...cells];
  }

  private fixedReads(node: number): number[] {
    const unit = this.graph.nodes.unitOf(node);
    if (unit.isScoped) return [];
    const reads =
      this.reads.get(unit) ?? compileReads(unit.plate, (storage) => (offset) => this.found.push(storage.base + offset));
    this.reads.set(unit, reads);
    this.found = [];
    for (const read of reads) read.list(node - unit.origin);
    return this.found;
  }

  /** The cells of variables that each node reads at random indices, or from inside a scope. */
  private trackedReads(): Map<number, number[]> {
    const { edges } = this.graph.state;
    const reads = new Map<number, number[]>();
    for (let cell = 0; cell < this.writers.length; cell++) {
      for (let edge = edges.firstReader(cell); edge !== 0; edge = edges.nextReader(edge)) {
        const cells = reads.get(edges.nodeOf(edge)) ?? [];
        reads.set(edges.nodeOf(edge), cells);
        cells.push(cell);
      }
    }
    return reads;
  }
}
