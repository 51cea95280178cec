// The one shape of every inference method, and the plain data that passes between a chain and its driver.
import type { ZodType } from 'zod';
import type { DataSet } from '../data/data-set.js';
import type { Graph } from '../graph/graph.js';
import type { Random } from '../math/random.js';
import type { Plan, PlanOptions } from '../plan/plan.js';
import type { Storage } from '../plan/terms/storage.js';
import type { Warning } from '../problem/problem.js';

/** What fixes a run's draws. The number of draws is not part of it, so that a run can be extended. */
export interface RunSettings {
  readonly method: string;
  readonly chains: number;
  readonly warmup: number;
  readonly thin: number;
  readonly seed: number;
  readonly monitor?: readonly string[];
  /** One set for all chains, or one for each. */
  readonly inits?: readonly DataSet[];
  /** The method's own, as its schema parsed them. */
  readonly options: unknown;
}

/** Totals of one chain since the end of warm-up, or since its start while it warms up. */
export interface KernelCounts {
  readonly kernel: string;
  readonly variables: readonly string[];
  readonly proposals: number;
  readonly accepted: number;
  readonly evaluations: number;
}

/** Arrays of numbers by name. A checkpoint copies them out, and back in. */
export type Memory = ReadonlyMap<string, Float64Array>;

/** What is about to be read from the graph. */
export interface Needs {
  readonly storages: readonly Storage[];
  readonly terms: boolean;
}

/** A method at work on one graph. */
export interface Sampler {
  /** All of the chain's state, apart from the graph's and the random stream's. */
  readonly memory: Map<string, Float64Array>;
  /** Puts the graph in a starting state. */
  start(inits: DataSet | undefined): void;
  /** One iteration. `warmupLeft` counts this one, and is 0 once warm-up is over. */
  step(warmupLeft: number, warmup: number): void;
  /** The graph and `memory` have been restored from a checkpoint. */
  resume?(): void;
  /** A sampler may run ahead of the graph. This brings up to date what is needed, or else the sites. */
  settle?(needs?: Needs): void;
  kernels(): KernelCounts[];
  warnings(): Warning[];
}

export interface Method<Options = unknown> {
  readonly name: string;
  readonly summary: string;
  readonly options: ZodType<Options>;
  /** False where draws are independent, so that `warmup` has no use. */
  readonly warmsUp: boolean;
  /** Where the method needs the model planned in another way than a session's. */
  planOptions?(settings: RunSettings): PlanOptions;
  /** Throws a problem if the options do not fit the model. */
  check?(plan: Plan, options: Options): void;
  sampler(graph: Graph, random: Random, options: Options, warmup?: number): Sampler;
}
