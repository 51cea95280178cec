// Runs routines and samplers on a flat list of operands, while planning and in the graph alike.
import { functions } from '../functions/registry.js';
import { type NumericArray, sizeOf } from '../math/array.js';

/** The planner's own routine, which gives cells to an array. */
export const copyRoutine = 'copy of';

/** Each array lies in the list as its extents and then its values. The results are views. */
export function unpackOperands(list: Float64Array, start: number, ranks: readonly number[]): NumericArray[] {
  let next = start;
  return ranks.map((rank) => {
    const shape: number[] = [];
    while (shape.length < rank) shape.push(list[next++]);
    const first = next;
    next += sizeOf(shape);
    return { shape, values: list.subarray(first, next) };
  });
}

export function runRoutine(name: string, operands: readonly NumericArray[], into: Float64Array): void {
  const entry = functions.get(name);
  if (entry?.kind === 'routine') entry.evaluate(operands, into.fill(0));
  else into.set(operands[0].values);
}
