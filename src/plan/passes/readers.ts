// For each cell, the runs of neighbouring nodes that read it whatever the state.
import { doubled } from '../../math/array.js';
import { checkElementCount } from '../limits.js';
import type { Readers, StaticPlate } from '../plan.js';
import { shared } from '../shared-array.js';
import { compileReads } from './reads.js';
import { orderByKey } from './sort-rows.js';

class Runs {
  length = 0;
  cells: Int32Array = new Int32Array(1024);
  /** The first node of each run, and the one after its last. */
  ends: Int32Array = new Int32Array(2048);
  private readonly latest: Int32Array;

  constructor(cellCount: number) {
    this.latest = new Int32Array(cellCount).fill(-1);
  }

  /** Nodes of one plate come in rising order, so only the cell's latest run can take them. */
  add(cell: number, from: number, to: number, plate: StaticPlate): void {
    const last = 2 * this.latest[cell];
    if (last >= 0 && this.ends[last] >= plate.firstNode && this.ends[last + 1] >= from) {
      this.ends[last + 1] = Math.max(this.ends[last + 1], to);
      return;
    }
    if (this.length === this.cells.length) this.grow(plate);
    this.cells[this.length] = cell;
    this.ends[2 * this.length] = from;
    this.ends[2 * this.length + 1] = to;
    this.latest[cell] = this.length++;
  }

  private grow({ at }: StaticPlate): void {
    checkElementCount(this.length, 'The number of links between nodes', at);
    [this.cells, this.ends] = [doubled(this.cells), doubled(this.ends)];
  }
}

export function findReaders(plates: readonly StaticPlate[], cellCount: number): Readers {
  const runs = new Runs(cellCount);
  for (const plate of plates.filter(({ isDerived }) => !isDerived)) {
    const { firstNode, size } = plate;
    let node = 0;
    const reads = compileReads(plate, ({ base }, isShared) =>
      isShared
        ? (offset) => runs.add(base + offset, firstNode, firstNode + size, plate)
        : (offset) => runs.add(base + offset, firstNode + node, firstNode + node + 1, plate),
    );
    for (const read of reads) if (read.isShared) read.list(0);
    const own = reads.filter(({ isShared }) => !isShared);
    for (; own.length > 0 && node < size; node++) for (const read of own) read.list(node);
  }
  const { order, starts } = orderByKey(runs.cells.subarray(0, runs.length), cellCount);
  const ends = shared(Int32Array, 2 * runs.length);
  for (let place = 0; place < order.length; place++) {
    ends[2 * place] = runs.ends[2 * order[place]];
    ends[2 * place + 1] = runs.ends[2 * order[place] + 1];
  }
  return { starts: shared(Int32Array, starts), ends };
}
