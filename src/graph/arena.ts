// Hands out cells for frames and blocks. What a transaction frees stays untouched until it commits.
import type { Layout } from '../plan/layout.js';
import type { Journal } from './journal.js';

/** A block's room is a power of two, so that freed room is used again although sizes vary. */
function roomFor(size: number): number {
  return 2 ** Math.ceil(Math.log2(size + 1));
}

export class Arena {
  private next: number;
  private readonly end: number;
  private readonly freed = new Map<number, number[]>();

  constructor(
    private readonly cells: Float64Array,
    private readonly journal: Journal,
    layout: Layout,
  ) {
    [this.next, this.end] = [layout.arena, layout.journal];
  }

  /** Gives 0 where there is no room. */
  take(size: number): number {
    const used = this.freed.get(size)?.pop();
    if (used !== undefined || this.next + size > this.end) return used ?? 0;
    this.next += size;
    return this.next - size;
  }

  free(first: number, size: number): void {
    if (this.freed.get(size)?.push(first) === undefined) this.freed.set(size, [first]);
  }

  /** The block at `handle` if it has `size` cells, and otherwise a new one in its place, or 0. Its size lies before it. */
  blockOfSize(handle: number, size: number): number {
    if (handle > 0 && this.cells[handle - 1] === size) return handle;
    this.freeBlockOnCommit(handle);
    const first = this.take(roomFor(size));
    if (first === 0) return 0;
    this.journal.onRollback(() => this.free(first, roomFor(size)));
    this.cells[first] = size;
    return first + 1;
  }

  freeBlockOnCommit(handle: number): void {
    if (handle > 0) this.journal.onCommit(() => this.freeBlock(handle));
  }

  freeBlock(handle: number): void {
    if (handle > 0) this.free(handle - 1, roomFor(this.cells[handle - 1]));
  }
}
