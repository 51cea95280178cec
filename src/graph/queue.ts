// Growable lists of node numbers, which the hot loops use in place of arrays.
import { doubled } from '../math/array.js';

export class NodeList {
  length = 0;
  items: Int32Array = new Int32Array(64);

  push(item: number): void {
    if (this.length === this.items.length) this.items = doubled(this.items);
    this.items[this.length++] = item;
  }
}

/** A binary heap. `items[0]` is the first in the order. */
export class NodeQueue extends NodeList {
  constructor(private readonly isBefore: (first: number, second: number) => boolean) {
    super();
  }

  add(node: number): void {
    this.push(node);
    const { items } = this;
    let place = this.length - 1;
    for (; place > 0 && this.isBefore(node, items[(place - 1) >> 1]); place = (place - 1) >> 1)
      items[place] = items[(place - 1) >> 1];
    items[place] = node;
  }

  take(): number {
    const { items } = this;
    const first = items[0];
    const last = items[--this.length];
    let place = 0;
    for (let child = 1; child < this.length; child = 2 * place + 1) {
      if (child + 1 < this.length && this.isBefore(items[child + 1], items[child])) child++;
      if (!this.isBefore(items[child], last)) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = last;
    return first;
  }
}
