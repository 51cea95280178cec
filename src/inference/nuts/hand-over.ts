// Passes the state of a smooth target to the graph.
import type { Graph } from '../../graph/graph.js';
import type { Unit } from '../../graph/unit.js';
import type { Random } from '../../math/random.js';
import { clampPositive, clampProportion } from '../../math/variates.js';
import type { Outputs } from '../../plan/plate.js';
import { isSheet } from '../../plan/smooth/program.js';
import type { Storage } from '../../plan/terms/storage.js';
import type { SmoothTarget } from '../gradient/target.js';
import type { Needs } from '../method.js';

/** A coordinate may go further out than its value can show, and then the value has to stay off the end of its support. */
function clampOf({ family }: Unit): ((value: number) => number) | undefined {
  if (family?.kind === 'multivariate') return family.constraint === 'simplex' ? clampPositive : undefined;
  if (family?.lower !== '0') return undefined;
  return family.upper === '1' ? clampProportion : clampPositive;
}

export class HandOver {
  private readonly sites: readonly {
    unit: Unit;
    outputs: Outputs;
    values: Float64Array;
    clamp?: (value: number) => number;
  }[];
  /** The values that the target computes as the graph would. */
  private readonly computed: ReadonlyMap<Storage, Float64Array>;
  private readonly ownSites: Needs;
  private readonly copies = new Map<Needs, [cells: Float64Array, values: Float64Array][] | undefined>();

  /** `hidden` has what depends on the sites that the target sums out. */
  constructor(
    private readonly graph: Graph,
    private readonly target: SmoothTarget,
    private readonly random: Random,
    private readonly hidden: ReadonlySet<Storage>,
  ) {
    const { program, compiled } = target;
    this.sites = program.sites.map((plate) => {
      const [unit, outputs] = [graph.nodes.unitOf(plate.firstNode), plate.outputs as Outputs];
      return { unit, outputs, values: compiled.valuesOf(outputs.storage), clamp: clampOf(unit) };
    });
    this.ownSites = { storages: [...new Set(this.sites.map(({ outputs }) => outputs.storage))], terms: false };
    const written = program.steps.flatMap((step) =>
      isSheet(step) ? step.target.storage : step.kind === 'latents' ? [] : (step.plate.outputs?.storage ?? []),
    );
    this.computed = new Map(
      written.filter((storage) => storage.base >= 0).map((storage) => [storage, compiled.valuesOf(storage)]),
    );
  }

  /** Runs the target forwards at a position. */
  place(position: Float64Array): void {
    this.target.position.set(position);
    this.target.compiled.place();
    for (const { outputs, values, clamp } of this.sites) {
      for (let place = 0; clamp !== undefined && place < outputs.offsets.length; place++)
        values[outputs.offsets[place]] = clamp(values[outputs.offsets[place]]);
    }
  }

  /** To within rounding, which a change of centring brings. */
  isInGraph(position: Float64Array): boolean {
    const isNear = (own: number, theirs: number): boolean =>
      Math.abs(own - theirs) <= 1e-9 * (Math.abs(own) + Math.abs(theirs));
    this.place(position);
    return this.sites.every(({ outputs: { storage, offsets }, values }) =>
      offsets.every((offset) => isNear(values[offset], this.graph.cells[storage.base + offset])),
    );
  }

  /** Within a transaction: sets the target's sites, and draws back those that it sums out. */
  set(): void {
    const { graph } = this;
    for (const { unit, outputs, values } of this.sites) {
      const { storage, offsets, starts } = outputs;
      for (let place = 0, node = 0; place < offsets.length; place++) {
        while (starts !== undefined && starts[node + 1] <= place) node++;
        graph.set(
          unit,
          unit.origin + (starts === undefined ? place : node),
          storage.base + offsets[place],
          values[offsets[place]],
        );
      }
    }
    this.target.drawLatents(this.random, (node, cell, value) => graph.set(graph.nodes.unitOf(node), node, cell, value));
  }

  /**
   * Where no other kernel uses the graph, its terms can stay out of date, and only the cells that are read are copied.
   * The graph is brought wholly up to date only if terms or hidden values are read.
   */
  copy(needs: Needs = this.ownSites): void {
    const { graph } = this;
    if (!this.copies.has(needs)) this.copies.set(needs, this.copiesFor(needs));
    const copies = this.copies.get(needs);
    if (copies !== undefined) {
      for (const [cells, values] of copies)
        for (let offset = 0; offset < values.length; offset++) cells[offset] = values[offset];
      return;
    }
    graph.begin();
    this.set();
    for (const { plate, origin, end } of graph.nodes.staticUnits)
      if ('isDerived' in plate && !plate.isDerived) graph.state.agenda.mark(origin, end);
    graph.propagate();
    graph.commit();
  }

  private copiesFor(needs: Needs): [Float64Array, Float64Array][] | undefined {
    const { storages, terms } = needs;
    if (needs !== this.ownSites && (terms || storages.some((storage) => this.hidden.has(storage)))) return undefined;
    return storages.flatMap((storage): [Float64Array, Float64Array][] => {
      const values = this.computed.get(storage);
      return values === undefined
        ? []
        : [[this.graph.cells.subarray(storage.base, storage.base + storage.size), values]];
    });
  }
}
