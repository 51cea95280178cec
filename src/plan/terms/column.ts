// One known number for each node of a plate, held in the narrowest form that fits.
import { shared } from '../shared-array.js';
import { rangeOfValues } from './range.js';
import { constant, makeTerm, type Term, uniqueId } from './term.js';

export type ColumnValues = Int8Array | Int32Array | Float64Array;

export interface Column {
  /** Missing where the values are `start + step * node`. */
  readonly values?: ColumnValues;
  readonly start: number;
  readonly step: number;
  /** Where the values lie in memory, in bytes. */
  address: number;
}

export function valueInColumn({ values, start, step }: Column, node: number): number {
  return values === undefined ? start + step * node : values[node];
}

/** The values are copied, so that the caller may use its array again. */
export function columnTerm(values: Float64Array | Int32Array): Term {
  const range = rangeOfValues(values);
  const start = values[0];
  if (range.low === range.high) return constant(start);
  const step = values[1] - start;
  const reach = range.isWhole ? Math.max(-range.low, range.high) : Infinity;
  const traits = { ...range, depth: 1 };
  if (reach < 2 ** 30 && isAffine(values, start, step)) {
    return makeTerm({ op: 'column', column: { start, step, address: -1 } }, `${start}+${step}k`, [], traits);
  }
  const kept = shared<ColumnValues>(reach < 128 ? Int8Array : reach < 2 ** 30 ? Int32Array : Float64Array, values);
  return makeTerm({ op: 'column', column: { values: kept, start, step, address: -1 } }, `c${uniqueId()}`, [], traits);
}

function isAffine(values: ArrayLike<number>, start: number, step: number): boolean {
  for (let node = 2; node < values.length; node++) if (values[node] !== start + step * node) return false;
  return true;
}

/** The column of a plate whose node k is node `sources[k]` of the column's own plate. */
export function gatheredColumn(column: Column, sources: Int32Array, scratch: Float64Array): Term {
  for (let node = 0; node < sources.length; node++) scratch[node] = valueInColumn(column, sources[node]);
  return columnTerm(scratch.subarray(0, sources.length));
}
