// Orders the rows of a weight by the group that they read, so that a group's rows are one run of neighbouring cells.
import type { DraftPlate } from '../lowering/region.js';
import { mapTerms } from '../plate.js';
import { activeOperands, partsOf } from '../terms/term.js';
import { gatherer } from './columns.js';

/** A counting sort. `starts[key]` is where the places of that key begin in `order`. */
export function orderByKey(keys: ArrayLike<number>, keyCount: number): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(keyCount + 1);
  for (let place = 0; place < keys.length; place++) starts[keys[place]]++;
  for (let key = 1; key <= keyCount; key++) starts[key] += starts[key - 1];
  const order = new Int32Array(keys.length);
  for (let place = keys.length - 1; place >= 0; place--) order[--starts[keys[place]]] = place;
  return { order, starts };
}

export function sortRows(plate: DraftPlate, scratch: Float64Array): DraftPlate {
  if (plate.role.kind !== 'weight' || plate.value === undefined) return plate;
  const groupings = partsOf([plate.value], activeOperands).flatMap((part) => {
    const [offset] = part.operands;
    if (part.op !== 'element' || part.storage.isFixed || offset.op !== 'column') return [];
    const { values } = offset.column;
    const isGrouping =
      offset.isWhole &&
      offset.low >= 0 &&
      offset.high < part.storage.size &&
      2 * (offset.high - offset.low) < plate.domain.size;
    return values !== undefined && isGrouping ? [{ values, count: offset.high + 1 }] : [];
  });
  const [finest] = groupings.sort((first, second) => second.count - first.count);
  if (finest === undefined || finest.values.every((key, node, keys) => node === 0 || keys[node - 1] <= key))
    return plate;
  return mapTerms(plate, gatherer(orderByKey(finest.values, finest.count).order, scratch));
}
