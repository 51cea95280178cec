// The messages between the event loop and a thread that does tasks for it.
import type { Failure } from '../failure.js';

export type Tasks = Readonly<Record<string, (...parameters: never[]) => unknown>>;

export interface Call {
  readonly id: number;
  readonly task: string;
  readonly parameters: readonly unknown[];
}

export type Answer = { readonly id: number } & (
  | { readonly value: unknown }
  | { readonly problem: Failure }
  | { readonly fault: unknown }
);

/** The buffers behind some arrays, as a list to transfer. Shared memory needs no transfer. */
export function buffersOf(arrays: Iterable<ArrayBufferView>): ArrayBuffer[] {
  const buffers = new Set([...arrays].map(({ buffer }) => buffer));
  return [...buffers].filter((buffer) => buffer instanceof ArrayBuffer);
}
