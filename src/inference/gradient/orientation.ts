// Gives each tree of latent variables a root, and each other variable a parent.
import type { LatentStep } from '../../plan/smooth/program.js';

/** By variable, but for `order`. */
export interface Orientation {
  /** Parents before children. */
  readonly order: Int32Array;
  /** -1 for a root. */
  readonly parents: Int32Array;
  /** Which of the pairs joins it to its parent. */
  readonly kinds: Int32Array;
  /** Among those scores: where its table starts, and how far apart its parent's values lie, and its own. */
  readonly starts: Int32Array;
  readonly parentStrides: Int32Array;
  readonly strides: Int32Array;
}

export function orient({ count, scores, pairs }: LatentStep): Orientation {
  const size = scores.size / count;
  const [order, parents, kinds, starts, parentStrides, strides] = Array.from({ length: 6 }, () =>
    new Int32Array(size).fill(-1),
  );
  const edges = Array.from({ length: pairs.length > 0 ? size : 0 }, (): [kind: number, row: number][] => []);
  for (const [kind, { firsts, seconds }] of pairs.entries())
    for (const ends of [firsts, seconds])
      for (const [row, variable] of ends.entries()) edges[variable].push([kind, row]);
  const isPlaced = new Uint8Array(size);
  for (let root = 0, end = 0, next = 0; root < size; root++) {
    if (isPlaced[root] === 0) order[end++] = root;
    for (isPlaced[root] = 1; next < end; next++) {
      const parent = order[next];
      for (const [kind, row] of edges[parent] ?? []) {
        const { firsts, seconds, scores: own } = pairs[kind];
        const [child, tables] = [firsts[row] + seconds[row] - parent, own.size / count ** 2];
        if (isPlaced[child] === 1) continue;
        [isPlaced[child], parents[child], kinds[child], starts[child]] = [1, parent, kind, tables === 1 ? 0 : row];
        [parentStrides[child], strides[child]] =
          child === seconds[row] ? [count * tables, tables] : [tables, count * tables];
        order[end++] = child;
      }
    }
  }
  return { order, parents, kinds, starts, parentStrides, strides };
}
