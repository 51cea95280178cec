// Deals the rows of grouped data into rounds, each with one row of every group. In a round neighbouring rows have
// neighbouring cells, so that they are loaded as pairs, and no row waits for the one before to add to the same cell.
import { orderByKey } from '../../plan/passes/sort-rows.js';
import { type Element, isVariable, picker, type Sheet } from '../../plan/smooth/sheet.js';
import { partsOf } from '../../plan/terms/term.js';

/** Each round is code of its own, which has to be worth compiling. */
const [mostRounds, groupsPerRound] = [24, 5];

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
  const { order, starts } = orderByKey(low === 0 ? keys : new Int32Array(keys).map((key) => key - low), count);
  const roundCount = starts.reduce(
    (most, start, group) => Math.max(most, group < count ? starts[group + 1] - start : 0),
    0,
  );
  const dealt = new Int32Array(sheet.size);
  let groups = new Int32Array(count).map((_, group) => group);
  for (let round = 0, next = 0; round < roundCount; round++) {
    groups = groups.filter((group) => starts[group] + round < starts[group + 1]);
    for (const group of groups) dealt[next++] = order[starts[group] + round];
  }
  const isEven = count >= groupsPerRound * roundCount && roundCount <= mostRounds && roundCount * count === sheet.size;
  const parts = isEven
    ? Array.from({ length: roundCount }, (_, round) => dealt.subarray(round * count, (round + 1) * count))
    : [dealt];
  return parts.map((rows) => {
    const pick = picker(rows);
    return { ...sheet, size: rows.length, value: pick(sheet.value), target: pick(sheet.target) as Element };
  });
}
