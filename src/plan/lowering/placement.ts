// Which cells of a variable each turn of a relation defines.
import { absent, elementName, indicesAt } from '../../math/array.js';
import { describePosition, Problem } from '../../problem/problem.js';
import { constant, type Term } from '../terms/term.js';
import type { Relation } from './places.js';
import type { PlateRegion } from './region.js';
import { type Selection, select, shapeForIndices } from './subset.js';
import { offsetOf } from './value.js';

export interface Placement extends Selection {
  readonly relation: Relation;
  /** Has a turn for each element, and `turns` are their indices in the selection. */
  readonly elements: PlateRegion;
  readonly turns: readonly Term[];
  readonly offsets: Int32Array;
  offsetAt(indices: readonly Term[]): Term;
}

export function placementOf(relation: Relation, extents: readonly number[], region: PlateRegion): Placement {
  const { target } = relation.statement;
  const subscripts = relation.subscripts ?? extents.map(() => null);
  const shape = shapeForIndices(extents.map(constant), subscripts.length, target);
  const selection = select(subscripts, { shape }, target);
  const offsetAt = (indices: readonly Term[]): Term => offsetOf(shape, selection.indicesOf(indices));
  const turns: Term[] = [];
  let elements = region;
  for (const extent of selection.shape) {
    elements = elements.nested(extent, target.at);
    turns.push(elements.domain.counter);
  }
  const offsets = elements.domain.evaluateInto(offsetAt(turns), new Int32Array(elements.domain.size));
  return { ...selection, relation, elements, turns, offsets, offsetAt };
}

/**
 * The elements of a variable before anything is computed: the data's values, NaN where a relation will give one,
 * and `absent` elsewhere. Refuses an element that is given twice.
 */
export function initialValues(
  name: string,
  shape: readonly number[],
  given: Float64Array,
  placements: readonly Placement[],
  isSimulated: boolean,
): Float64Array {
  const owners = new Int32Array(given.length).fill(-1);
  for (const [owner, { relation, offsets }] of placements.entries()) {
    const { at, kind } = relation.statement;
    const refuse = (offset: number, complaint: string): never => {
      const detail = `${elementName(name, indicesAt(shape, offset))} ${complaint}.`;
      throw new Problem('defined-twice', detail, { ...at, variable: name });
    };
    for (let place = 0; place < offsets.length; place++) {
      const offset = offsets[place];
      const first = owners[offset] < 0 ? undefined : placements[owners[offset]].relation.statement;
      if (owners[offset] === owner) refuse(offset, 'is defined twice, in two turns of a loop: it may lack an index');
      if (first !== undefined) {
        const hint = first.kind === kind ? '' : '. To observe transformed data, compute them in a data block';
        refuse(offset, `is defined twice: at ${describePosition(first.at)} and at ${describePosition(at)}${hint}`);
      }
      if (kind === 'map' && !Number.isNaN(given[offset]))
        refuse(offset, 'is computed by the model, so the data cannot also give it');
      owners[offset] = owner;
    }
  }
  const initial = (value: number, offset: number): number =>
    owners[offset] < 0 ? (Number.isNaN(value) ? absent : value) : isSimulated ? Number.NaN : value;
  return given.every((value, offset) => Object.is(initial(value, offset), value)) ? given : given.map(initial);
}
