// Puts the expression of a map in place of a read of it, where that costs no more than the read saves.
import { componentsOf } from '../components.js';
import type { DraftPlate } from '../lowering/region.js';
import { mapTerms } from '../plate.js';
import { Cursor, compileKnown } from '../terms/known.js';
import { rewriter } from '../terms/rewrite.js';
import type { Term } from '../terms/term.js';
import { gatherer } from './columns.js';
import { Writers } from './writers.js';

const largestFused = 200;

function isFusible({ role, value, domain }: DraftPlate, reader: DraftPlate): boolean {
  if (role.kind !== 'map' || value === undefined || value.mayFault || value.isTracked) return false;
  return value.size <= largestFused && reader.domain.size <= 2 * domain.size;
}

export function fuseMaps(plates: DraftPlate[], scratch: Float64Array): void {
  const writers = new Writers(plates);
  for (const group of componentsOf([...plates.keys()], (number) => writers.neededBy(number))) {
    const members = new Set(group);
    for (const number of group) {
      const reader = plates[number];
      const fused = new Map<string, Term | undefined>();
      const fusedRead = (part: Term & { op: 'element' }): Term | undefined => {
        const owners = writers.ownersOf(part.storage);
        const cursor = new Cursor();
        const offset = compileKnown(part.operands[0], cursor);
        const owner = owners.plates[offset()];
        if (!(owner >= 0) || !isFusible(plates[owner], reader)) return undefined;
        // Maps that need each other stay apart, so that a true circle is reported by all its names.
        if (reader.role.kind === 'map' && members.has(owner)) return undefined;
        const sources = new Int32Array(reader.domain.size);
        for (; cursor.node < sources.length; cursor.node++) {
          const at = offset();
          if (owners.plates[at] !== owner) return undefined;
          sources[cursor.node] = owners.nodes[at];
        }
        const value = plates[owner].value as Term;
        const isSamePlate =
          sources.length === plates[owner].domain.size && sources.every((source, node) => source === node);
        return isSamePlate ? value : gatherer(sources, scratch)(value);
      };
      const fuse = rewriter((part) => {
        if (part.op !== 'element' || part.storage.isFixed || !['column', 'constant'].includes(part.operands[0].op))
          return undefined;
        if (!fused.has(part.key)) fused.set(part.key, fusedRead(part));
        return fused.get(part.key);
      });
      plates[number] = mapTerms(reader, fuse);
    }
  }
}
