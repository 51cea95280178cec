// Lists the cells that a node reads, of those that the data fix.
import { inputsOf, type Plate } from '../plate.js';
import { Cursor, compileKnown } from '../terms/known.js';
import type { Storage } from '../terms/storage.js';
import { activeOperands, type Term } from '../terms/term.js';
import { Path, perPath } from './path.js';

export interface Read {
  /** Every node of the plate makes it. */
  readonly isShared: boolean;
  /** Hands each offset to the function that `compileReads` got for the storage. */
  list(node: number): void;
}

export function compileReads(
  plate: Plate,
  takerOf: (storage: Storage, isShared: boolean) => (offset: number) => void,
): Read[] {
  const reads: Read[] = [];
  const visit: (term: Term, path: Path) => void = perPath((term, path) => {
    if (term.isKnown) return;
    if (term.op !== 'element' || term.storage.isFixed) {
      for (const [place, operand] of activeOperands(term).entries()) visit(operand, path.down(term, place));
      return;
    }
    const isShared = Math.max(term.depth, path.depth) === 0;
    const cursor = new Cursor(true);
    const [evaluate, take, { size }] = [
      compileKnown(term.operands[0], cursor),
      takerOf(term.storage, isShared),
      term.storage,
    ];
    const run = path.compile(cursor, term.indices, () => {
      const offset = evaluate();
      if (offset >= 0 && offset < size) take(offset);
    });
    const list = (node: number): void => {
      cursor.node = node;
      run();
    };
    reads.push({ isShared, list });
  });
  const start = Path.start();
  for (const term of inputsOf(plate)) visit(term, start);
  return reads;
}
