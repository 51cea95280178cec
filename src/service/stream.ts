// The messages of a run's stream. Each is read from the store when the last has been taken, so none is ever queued.
import { Problem } from '../problem/problem.js';
import { problemReplyOf } from './problem-reply.js';
import type { Reports } from './reporting/reports.js';
import { hasEnded } from './run-reply.js';
import type { Runs } from './runs.js';
import type { RunReply, StreamMessage } from './schemas/replies.js';

/** Milliseconds between messages of each kind, at least. */
const interval = { progress: 100, diagnostics: 1000 };

/** JSON text, or its bytes in UTF-8. */
type Message = string | Uint8Array;

const json = (message: StreamMessage): string => JSON.stringify(message);

/** The first draw to send of each chain. One number serves for all chains. */
export function startingPoints({ chains, draws }: RunReply, from: readonly number[] = [0]): number[] {
  if (from.length !== 1 && from.length !== chains) {
    throw new Problem('invalid-field', `The field from has ${from.length} numbers, but the run has ${chains} chains.`);
  }
  const beyond = from.find((start) => start > draws);
  if (beyond !== undefined) {
    throw new Problem('invalid-field', `The field from has ${beyond}, but the run's chains have only ${draws} draws.`);
  }
  return Array.from({ length: chains }, (_, chain) => from[chain] ?? from[0]);
}

async function* follow(runs: Runs, reports: Reports, id: string, next: number[], signal: AbortSignal) {
  const diagnostics = async (): Promise<string> => `{"type":"diagnostics",${(await reports.summary(id)).slice(1)}`;
  const due = { progress: 0, diagnostics: performance.now() + interval.diagnostics };
  const told = { status: '', fraction: -1, summary: '' };
  // A turn of this loop either sends something or waits. The wait follows the read with no pause, so misses no change.
  while (!signal.aborted) {
    const { status, progress, error } = runs.get(id);
    const now = performance.now();
    const behind = [...next.keys()].filter((chain) => next[chain] < progress.chains[chain].draws);
    if (status !== told.status || (progress.fraction !== told.fraction && (now >= due.progress || hasEnded(status)))) {
      [told.status, told.fraction, due.progress] = [status, progress.fraction, now + interval.progress];
      yield json({ type: 'progress', status, ...progress });
    } else if (status === 'running' && now >= due.diagnostics && progress.chains.some(({ draws }) => draws > 0)) {
      const summary = await diagnostics();
      if (summary !== told.summary) yield summary;
      [told.summary, due.diagnostics] = [summary, performance.now() + interval.diagnostics];
    } else if (behind.length > 0) {
      const chain = behind.reduce((last, other) => (next[other] < next[last] ? other : last));
      const { count, bytes } = await reports.drawsMessage(id, chain, next[chain]);
      next[chain] += count;
      yield bytes;
    } else if (hasEnded(status)) {
      yield await diagnostics();
      yield json({ type: 'end', status, error });
      return;
    } else {
      await runs.changed(id, signal);
    }
  }
}

export async function* streamRun(...parameters: Parameters<typeof follow>): AsyncGenerator<Message> {
  try {
    yield* follow(...parameters);
  } catch (error) {
    if (!(error instanceof Problem && error.fields.code === 'not-found')) throw error;
    yield json({ type: 'end', status: 'cancelled', error: problemReplyOf(error.fields) });
  }
}
