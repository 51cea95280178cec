// Finds which latent variables each row of a density reads, through any values that lie between.
import type { StaticPlate } from '../plan.js';
import { forEachOffset } from '../plate.js';
import { rewrite } from '../terms/rewrite.js';
import { makeStorage, type Storage } from '../terms/storage.js';
import { activeOperands, partsOf, type Term } from '../terms/term.js';
import { isSite, type Links } from './links.js';
import { writtenOut } from './plain.js';
import { cellOf, type Element, folder, isVariable, picker, rowsByKey, valuesOf } from './sheet.js';
import type { Rows } from './statistics.js';

const mostSteps = 100;

/** Thrown where these sites cannot be summed out. */
export class Entangled {}

/** Rows that read the same latent variables in the same way. Each read has become its placeholder. */
export interface Factor extends Rows {
  readonly variables: readonly Int32Array[];
}

export const placeholders = [0, 1].map(() => cellOf(makeStorage('', 1, false), 0));

export class Factors {
  private readonly owners = new Map<Storage, { plates: Int32Array; nodes: Int32Array }>();

  /** `firstVariables` has the number of the first variable of each latent plate. The others are as in `Latents`. */
  constructor(
    private readonly links: Links,
    private readonly firstVariables: ReadonlyMap<StaticPlate, number>,
    private readonly absorbed: ReadonlySet<StaticPlate>,
    private readonly tainted: ReadonlySet<Storage>,
  ) {}

  of(density: Term, size: number): Factor[] {
    return this.factorsOf({ size, value: folder(size)(writtenOut(density)), variables: [] }, new Set(), 0);
  }

  private ownersOf(storage: Storage): { plates: Int32Array; nodes: Int32Array } {
    const made = this.owners.get(storage);
    if (made !== undefined) return made;
    const owners = { plates: new Int32Array(storage.size).fill(-1), nodes: new Int32Array(storage.size) };
    for (const [place, plate] of this.links.writersOf(storage).entries()) {
      const isLatent = this.firstVariables.has(plate) || (this.absorbed.has(plate) && !isSite(plate));
      for (let node = 0; isLatent && plate.outputs && node < plate.size; node++) {
        forEachOffset(plate.outputs, node, (offset) => {
          owners.plates[offset] = place;
          owners.nodes[offset] = node;
        });
      }
    }
    this.owners.set(storage, owners);
    return owners;
  }

  /** Follows one read at a time back to a latent variable, splitting the rows where they lead different ways. */
  private factorsOf(factor: Factor, plain: ReadonlySet<string>, depth: number): Factor[] {
    const { size, value, variables } = factor;
    const isOpen = (part: Term): part is Element =>
      isVariable(part) && this.tainted.has(part.storage) && !plain.has(part.key);
    const read = partsOf([value], activeOperands).find(isOpen);
    if (read === undefined) return [factor];
    const [offset] = read.operands;
    if (!offset.isKnown || offset.indices.length > 0 || depth > mostSteps) throw new Entangled();
    const [owners, offsets] = [this.ownersOf(read.storage), valuesOf(offset, size)];
    const groups = rowsByKey(size, (row) => owners.plates[offsets[row]] ?? -1);
    if (groups.size > 1) {
      return [...groups.values()].flatMap((rows) => {
        const picked = variables.map((each) => rows.map((row) => each[row]));
        return this.factorsOf(
          { size: rows.length, value: picker(rows)(value), variables: picked },
          new Set(),
          depth + 1,
        );
      });
    }
    const owner = this.links.writersOf(read.storage)[[...groups.keys()][0]];
    if (owner === undefined) return this.factorsOf(factor, new Set([...plain, read.key]), depth + 1);
    const replaced = (by: Term): Term => rewrite(value, (part) => (part.key === read.key ? by : undefined));
    const nodes = Int32Array.from(offsets, (each) => owners.nodes[each]);
    const first = this.firstVariables.get(owner);
    if (first === undefined) {
      const inlined = picker(nodes)(folder(owner.size)(writtenOut(owner.value as Term)));
      if (value.size + inlined.size > 20_000) throw new Entangled();
      return this.factorsOf({ ...factor, value: replaced(inlined) }, plain, depth + 1);
    }
    const own = nodes.map((node) => first + node);
    const same = variables.findIndex((other) => other.every((variable, row) => variable === own[row]));
    if (same < 0 && variables.length === placeholders.length) throw new Entangled();
    const next = {
      size,
      value: replaced(placeholders[same < 0 ? variables.length : same]),
      variables: same < 0 ? [...variables, own] : variables,
    };
    return this.factorsOf(next, plain, depth + 1);
  }
}
