// Advances the chains of one run, slice by slice, on one graph. The draws do not depend on where the slices end.
import { Graph } from '../graph/graph.js';
import { Random } from '../math/random.js';
import type { Plan } from '../plan/plan.js';
import type { Warning } from '../problem/problem.js';
import type { ChainJob, ChainSlice } from './chain-job.js';
import { decodeCheckpoint, encodeCheckpoint, isSavedSites, restoreSites, savedSites } from './checkpoint.js';
import type { Memory, RunSettings, Sampler } from './method.js';
import { methodOf } from './methods.js';
import { Recorder } from './recorder.js';

interface Tools {
  readonly sampler: Sampler;
  readonly recorder: Recorder;
  /** What the sampler's memory holds before a chain starts. */
  readonly blank: Memory;
}

/** Kernels hold on to the arrays that `blank` names. The others are passing ones, which they look up each time. */
function load(memory: Sampler['memory'], blank: Memory, saved: Memory = new Map()): void {
  for (const [name, array] of memory) {
    const [kept, first] = [saved.get(name), blank.get(name)];
    if (first === undefined) memory.delete(name);
    else array.set(kept?.length === array.length ? kept : first);
  }
  for (const [name, array] of saved) if (!memory.has(name) && !isSavedSites(name)) memory.set(name, array);
}

export class ChainRunner {
  private readonly graph: Graph;
  private readonly random = new Random(0, 0);
  private tools?: Tools;
  private iterations = 0;
  private warnings = new Map<string, Warning>();
  /** The checkpoint of the state that the graph is in. */
  private latest?: Uint8Array;

  constructor(plan: Plan) {
    this.graph = new Graph(plan);
    this.graph.sites.random = this.random;
  }

  advance(job: ChainJob): ChainSlice {
    const deadline = performance.now() + job.milliseconds;
    const { settings, checkpoint } = job;
    const { sampler, recorder } = this.toolsFor(settings);
    const isInPlace =
      checkpoint !== undefined && this.latest !== undefined && Buffer.compare(checkpoint, this.latest) === 0;
    this.latest = undefined;
    if (!isInPlace) this.takeUp(job);
    const { thin } = settings;
    const warmup = methodOf(settings).warmsUp ? settings.warmup : 0;
    const from = Math.max(0, Math.floor((this.iterations - warmup) / thin));
    for (const last = warmup + job.untilDraws * thin; this.iterations < last && !recorder.isFull; ) {
      sampler.step(Math.max(warmup - this.iterations, 0), warmup);
      this.iterations++;
      if (this.iterations > warmup && (this.iterations - warmup) % thin === 0) {
        sampler.settle?.(recorder.needs);
        recorder.record();
      }
      if (performance.now() > deadline) break;
    }
    sampler.settle?.();
    for (const warning of sampler.warnings()) this.warnings.set(warning.code, warning);
    const { iterations } = this;
    const warnings = [...this.warnings.values()];
    const arrays = new Map([...savedSites(this.graph), ...sampler.memory]);
    this.latest = encodeCheckpoint({ iterations, random: [...this.random.state()], warnings, arrays });
    return {
      checkpoint: this.latest,
      iterations,
      warmup,
      chunk: recorder.takeChunk(from),
      kernels: sampler.kernels(),
      warnings,
    };
  }

  private toolsFor(settings: RunSettings): Tools {
    if (this.tools !== undefined) return this.tools;
    const sampler = methodOf(settings).sampler(this.graph, this.random, settings.options, settings.warmup);
    const blank = new Map([...sampler.memory].map(([name, array]) => [name, array.slice()]));
    this.tools = { sampler, blank, recorder: new Recorder(this.graph, settings.monitor) };
    return this.tools;
  }

  private takeUp({ settings, chain, checkpoint }: ChainJob): void {
    const { sampler, blank } = this.toolsFor(settings);
    const saved = checkpoint && decodeCheckpoint(checkpoint);
    load(sampler.memory, blank, saved?.arrays);
    this.iterations = saved?.iterations ?? 0;
    this.warnings = new Map(saved?.warnings.map((warning) => [warning.code, warning]));
    if (saved !== undefined) {
      restoreSites(this.graph, saved.arrays);
      sampler.resume?.();
    }
    this.random.restore(
      saved === undefined ? new Random(settings.seed, chain).state() : Uint32Array.from(saved.random),
    );
    if (saved === undefined) sampler.start(settings.inits?.[chain % settings.inits.length]);
  }
}
