// The plain data that goes to a thread that advances a chain, and comes back from it.
import type { Warning } from '../problem/problem.js';
import type { KernelCounts, RunSettings } from './method.js';

export interface ChainJob {
  readonly settings: RunSettings;
  /** From 0. */
  readonly chain: number;
  /** From the chain's last slice. Missing at its start. */
  readonly checkpoint?: Uint8Array;
  /** The slice ends when the chain has kept this many draws in all. */
  readonly untilDraws: number;
  /** It also ends after the first iteration past this time, or when its chunk is full. Neither changes any draw. */
  readonly milliseconds: number;
}

/** Consecutive draws of one chain. */
export interface DrawChunk {
  /** The index, from 0, of the first draw. */
  readonly from: number;
  readonly count: number;
  /** Element names. Where structure changes, chunks differ: an element that one lacks is absent in all its draws. */
  readonly columns: readonly string[];
  /** Column after column, `count` values each. `absent` marks an element that a draw does not have. */
  readonly values: Float64Array;
}

export interface ChainSlice {
  readonly checkpoint: Uint8Array;
  /** Iterations so far, warm-up included, and how many of them are warm-up in all. */
  readonly iterations: number;
  readonly warmup: number;
  /** Has no draws during warm-up. */
  readonly chunk: DrawChunk;
  /** Totals for the chain so far, which replace those of its earlier slices. */
  readonly kernels: readonly KernelCounts[];
  readonly warnings: readonly Warning[];
}
