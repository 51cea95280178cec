// Sorts doubles by their bits, several times faster than a comparison sort, and tells where each came from.
import { endianness } from 'node:os';
import { reusable } from './reusable.js';

const [highWord, lowWord] = endianness() === 'LE' ? [1, 0] : [0, 1];
const digitBits = 11;
const digits = 1 << digitBits;
const shortRun = 48;
const counts = new Int32Array(3 * digits);
const [orderSpace, spareSpace, keySpace] = [reusable(Int32Array), reusable(Int32Array), reusable(Int32Array)];

function scatter(from: Int32Array, to: Int32Array, keys: Int32Array, pass: number): void {
  const [base, shift] = [pass * digits, pass * digitBits];
  for (let digit = base, total = 0; digit < base + digits; digit++) {
    const count = counts[digit];
    counts[digit] = total;
    total += count;
  }
  for (let at = 0; at < from.length; at++) {
    const index = from[at];
    to[counts[base + ((keys[index] >>> shift) & (digits - 1))]++] = index;
  }
}

/** Orders indices by one 32-bit word of their values. Negative doubles run backwards, so their bits are flipped. */
function sortByWord(order: Int32Array, words: Int32Array, keys: Int32Array, word: number): void {
  const signBit = word === highWord ? 1 << 31 : 0;
  counts.fill(0);
  for (let at = 0; at < order.length; at++) {
    const index = order[at];
    const key = words[2 * index + word] ^ ((words[2 * index + highWord] >> 31) | signBit);
    keys[index] = key;
    counts[key & (digits - 1)]++;
    counts[digits + ((key >>> digitBits) & (digits - 1))]++;
    counts[2 * digits + (key >>> (2 * digitBits))]++;
  }
  const spare = spareSpace(order.length);
  scatter(order, spare, keys, 0);
  scatter(spare, order, keys, 1);
  scatter(order, spare, keys, 2);
  order.set(spare);
}

function insertionSort(order: Int32Array, values: Float64Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const index = order[next];
    let at = next;
    for (; at > start && values[order[at - 1]] > values[index]; at--) order[at] = order[at - 1];
    order[at] = index;
  }
}

/** The indices of the values, which hold no NaN, from least to greatest. The next call overwrites the result. */
export function ascendingOrder(values: Float64Array): Int32Array {
  const size = values.length;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * size);
  const [order, keys] = [orderSpace(size), keySpace(size)];
  for (let index = 0; index < size; index++) order[index] = index;
  sortByWord(order, words, keys, highWord);
  // The high word settles nearly all of the order, unless the spread is tiny beside the values.
  for (let start = 0, end = 1; start < size; start = end++) {
    let isSorted = true;
    for (; end < size && keys[order[end]] === keys[order[start]]; end++) {
      if (values[order[end]] < values[order[end - 1]]) isSorted = false;
    }
    if (isSorted) continue;
    if (end - start <= shortRun) insertionSort(order, values, start, end);
    else sortByWord(order.subarray(start, end), words, keys, lowWord);
  }
  return order;
}
