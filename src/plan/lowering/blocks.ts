// Values that have passed into or out of a scope. An array lies in a block: its extents, and then its elements.
import { apply, choose, plus } from '../terms/apply.js';
import { elementText } from '../terms/fault.js';
import { absentTerm, read, readCount } from '../terms/memory.js';
import { isPresentTest, required } from '../terms/require.js';
import { type Term, zero } from '../terms/term.js';
import type { Named } from './subset.js';
import { offsetOf, type Value } from './value.js';

/** An element that may be `absent`, with a fault where it is. */
export function existing(raw: Term, indices: readonly Term[], { name, at }: Named, stateless: Term = raw): Term {
  const text = `${elementText(name, indices.length)} is used, but it is missing: nothing gives it a value.`;
  const fault = { code: 'missing-value', text, at, variable: name, isSuspect: true };
  return required(isPresentTest(stateless), raw, fault, indices);
}

/** A block that does not exist has no elements. */
export function blockAt(handle: Term, rank: number, named: Named): Value {
  const exists = apply('>', handle, zero);
  const shape = Array.from({ length: rank }, (_, axis) => choose(exists, readCount(plus(handle, axis)), zero));
  const raw = (indices: readonly Term[]): Term =>
    choose(exists, read(plus(plus(handle, rank), offsetOf(shape, indices))), absentTerm);
  return { shape, raw, at: (indices) => existing(raw(indices), indices, named), handle };
}

/** The inverse of `handleOf`. */
export function fromHandle(handle: Term, rank: number, named: Named): Value {
  if (rank > 0) return blockAt(handle, rank, named);
  return { shape: [], raw: () => handle, at: () => existing(handle, [], named), handle };
}
