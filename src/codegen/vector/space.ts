// The memory of a smooth program, handed out as code is generated. Addresses are in bytes.
import { type Column, valueInColumn } from '../../plan/terms/column.js';
import { makeStorage, type Storage } from '../../plan/terms/storage.js';

/** A column in a pack, as doubles or, where it serves as an offset, as byte offsets within its storage. */
export interface Slot {
  readonly column: Column;
  readonly storage?: Storage;
}

export const pairBytes = 16;
/** A power of two. A block's columns and scratch cells should fit the first cache. */
export const rowsInBlock = 128;

export class Space {
  readonly scratches = new Set<Storage>();
  private end = pairBytes;
  private readonly bases = new Map<Storage, number>();
  private readonly constants = new Map<number, number>();
  private readonly fillers: ((cells: Float64Array, words: Int32Array) => void)[] = [];

  get size(): number {
    return this.end;
  }

  take(bytes: number, fill?: (cells: Float64Array, words: Int32Array, address: number) => void): number {
    const address = this.end;
    this.end += Math.ceil(bytes / pairBytes) * pairBytes;
    if (fill !== undefined) this.fillers.push((cells, words) => fill(cells, words, address));
    return address;
  }

  baseOf(storage: Storage): number {
    const { size, isFixed, values = [] } = storage;
    const base =
      this.bases.get(storage) ??
      this.take(8 * size, (cells, _words, address) => isFixed && cells.set(values, address / 8));
    this.bases.set(storage, base);
    return base;
  }

  /** It seems to have a cell for each row, but holds one block of rows at a time. */
  newScratch(rows: number): Storage {
    const storage = makeStorage('', rows, false);
    this.bases.set(storage, this.take(8 * rowsInBlock));
    this.scratches.add(storage);
    return storage;
  }

  /** A load is quicker than a constant that is built in a register. */
  pairOf(value: number): number {
    const address =
      this.constants.get(value) ?? this.take(pairBytes, (cells, _words, at) => cells.fill(value, at / 8, at / 8 + 2));
    this.constants.set(value, address);
    return address;
  }

  /** The columns of two rows lie side by side, so that a loop reads one stream however many columns it has. */
  pack(slots: readonly Slot[], rows: number): number {
    return this.take(Math.ceil(rows / 2) * slots.length * pairBytes, (cells, words, address) => {
      for (const [place, { column, storage }] of slots.entries()) {
        for (let row = 0; row < rows; row++) {
          const cell = address / 8 + 2 * ((row >> 1) * slots.length + place) + (row & 1);
          const value = valueInColumn(column, row);
          // Both arms of a choice are computed, so an offset that a test guards still has to be safe.
          if (storage === undefined) cells[cell] = value;
          else words[2 * cell] = value >= 0 && value < storage.size ? 8 * value : 0;
        }
      }
    });
  }

  create(): WebAssembly.Memory {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((this.end + pairBytes) / 65536) });
    const [cells, words] = [new Float64Array(memory.buffer), new Int32Array(memory.buffer)];
    for (const fill of this.fillers.splice(0)) fill(cells, words);
    return memory;
  }
}
