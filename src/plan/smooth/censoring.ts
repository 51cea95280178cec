// The intervals that observed `dinterval`s put sites in. As ends of a transform they are no walls at all.
import type { StaticPlate } from '../plan.js';
import type { Storage } from '../terms/storage.js';
import { activeOperands, isApplication, partsOf } from '../terms/term.js';
import { writtenOut } from './plain.js';
import { isVariable, valuesOf } from './sheet.js';
import { addendsOf } from './statistics.js';

/** By offset. */
export interface Ends {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Reads them off the density, which asks whether the observation equals the number of cuts below the value. */
export function censoredEnds(plates: readonly StaticPlate[]): Map<Storage, Ends> {
  const found = new Map<Storage, Ends>();
  for (const { role, value, size } of plates) {
    if (role.kind !== 'weight' || role.family !== 'dinterval' || value === undefined) continue;
    const parts = partsOf([writtenOut(value)], activeOperands);
    const count = parts.find(
      (part) => isApplication(part, '==') && part.operands[0].isKnown && !part.operands[1].isKnown,
    );
    const tests = count === undefined ? [] : addendsOf(count.operands[1]);
    const hidden = tests[0]?.operands[0];
    if (count === undefined || hidden === undefined || !isVariable(hidden) || !hidden.operands[0].isKnown) continue;
    if (
      !tests.every(
        (test) => isApplication(test, '>') && test.operands[0].key === hidden.key && test.operands[1].isKnown,
      )
    )
      continue;
    const { storage } = hidden;
    const ends = found.get(storage) ?? {
      lower: new Float64Array(storage.size).fill(-Infinity),
      upper: new Float64Array(storage.size).fill(Infinity),
    };
    found.set(storage, ends);
    const [offsets, counts, ...cuts] = [
      hidden.operands[0],
      count.operands[0],
      ...tests.map((test) => test.operands[1]),
    ].map((term) => valuesOf(term, size));
    for (const [row, offset] of offsets.entries()) {
      const sorted = cuts.map((column) => column[row]).sort((first, second) => first - second);
      ends.lower[offset] = Math.max(ends.lower[offset], sorted[counts[row] - 1] ?? -Infinity);
      ends.upper[offset] = Math.min(ends.upper[offset], sorted[counts[row]] ?? Infinity);
    }
  }
  return found;
}
