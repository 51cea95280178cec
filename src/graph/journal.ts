// What a transaction has overwritten, and what it has to do when it ends.
import type { Machine } from '../codegen/machine.js';
import { journalEntryBytes, registers } from '../codegen/registers.js';
import type { Layout } from '../plan/layout.js';

const endWord = registers.journalEnd / 4;

/** Entries are known by the address of their first byte. */
export class Journal {
  private readonly cells: Float64Array;
  private readonly words: Int32Array;
  private readonly start: number;
  private readonly crowded: number;
  private readonly undoings: (() => void)[] = [];
  private readonly finishings: (() => void)[] = [];

  constructor({ cells, words }: Machine, layout: Layout) {
    this.cells = cells;
    this.words = words;
    this.start = 8 * layout.journal;
    this.crowded = 4 * (layout.journal + layout.readLog);
    words[endWord] = this.start;
  }

  get end(): number {
    return this.words[endWord];
  }

  cellAt(entry: number): number {
    return this.words[entry >> 2];
  }

  oldValueAt(entry: number): number {
    return this.cells[(entry >> 3) + 1];
  }

  write(cell: number, value: number): void {
    const { cells, words } = this;
    const entry = words[endWord];
    words[entry >> 2] = cell;
    cells[(entry >> 3) + 1] = cells[cell];
    words[endWord] = entry + journalEntryBytes;
    cells[cell] = value;
  }

  /** Afterwards there is room to overwrite every cell once more. */
  makeRoom(): void {
    if (this.words[endWord] > this.crowded) this.compact();
  }

  onRollback(action: () => void): void {
    this.undoings.push(action);
  }

  onCommit(action: () => void): void {
    this.finishings.push(action);
  }

  commit(): void {
    if (this.finishings.length > 0) for (const finish of this.finishings.splice(0)) finish();
    if (this.undoings.length > 0) this.undoings.length = 0;
    this.words[endWord] = this.start;
  }

  rollback(): void {
    const { cells, words, start } = this;
    for (let entry = words[endWord] - journalEntryBytes; entry >= start; entry -= journalEntryBytes) {
      cells[words[entry >> 2]] = cells[(entry >> 3) + 1];
    }
    words[endWord] = start;
    while (this.undoings.length > 0) (this.undoings.pop() as () => void)();
    if (this.finishings.length > 0) this.finishings.length = 0;
  }

  /** Only a cell's first entry matters. */
  private compact(): void {
    const { cells, words, start } = this;
    const isKept = new Uint8Array(start / 8);
    let end = start;
    for (let entry = start; entry < words[endWord]; entry += journalEntryBytes) {
      if (isKept[this.cellAt(entry)]) continue;
      isKept[this.cellAt(entry)] = 1;
      words[end >> 2] = this.cellAt(entry);
      cells[(end >> 3) + 1] = this.oldValueAt(entry);
      end += journalEntryBytes;
    }
    words[endWord] = end;
  }
}
