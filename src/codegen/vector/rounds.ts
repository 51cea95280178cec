// Deals the rows of grouped data into rounds, each with one row of every group. In a round neighbouring rows have
// neighbouring cells, so that they are loaded as pairs, and no row waits for the one before to add to the same cell.
import { type Element, isVariable, picker, rowsByKey, type Sheet } from '../../plan/smooth/sheet.js';
import { partsOf } from '../../plan/terms/term.js';

/** Each round is code of its own. */
const [mostRounds, fewestGroups] = [24, 8];

/** Only for a sheet whose rows are added, and so may go in any order. */
export function inRounds(sheet: Sheet): Sheet[] {
  const groupings = partsOf([sheet.value, sheet.target]).flatMap((part) => {
    const [offset] = part.operands;
    const isGrouping =
      isVariable(part) && offset.op === 'column' && offset.isWhole && 2 * (offset.high - offset.low + 1) <= sheet.size;
    return isGrouping && offset.column.values !== undefined
      ? [{ keys: offset.column.values, low: offset.low, count: offset.high - offset.low + 1 }]
      : [];
  });
  const [finest] = groupings.sort((first, second) => second.count - first.count);
  if (finest === undefined || sheet.ranks !== undefined) return [sheet];
  const { keys, low, count } = finest;
  const seen = new Int32Array(count);
  const rounds = Int32Array.from(keys, (key) => seen[key - low]++);
  const parts = [...rowsByKey(sheet.size, (row) => rounds[row]).values()];
  const isEven = count >= fewestGroups && parts.length <= mostRounds && parts.length * count === sheet.size;
  const ordered = parts.map((rows) => rows.sort((first, second) => keys[first] - keys[second]));
  return (isEven ? ordered : [Int32Array.from(ordered.flatMap((rows) => [...rows]))]).map((rows) => {
    const pick = picker(rows);
    return { ...sheet, size: rows.length, value: pick(sheet.value), target: pick(sheet.target) as Element };
  });
}
