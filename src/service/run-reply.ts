// A stored run as clients see it.
import { problemReplyOf } from './problem-reply.js';
import type { RunReply, Status } from './schemas/replies.js';
import type { StoredRun } from './store/runs.js';

export const isActive = (status: Status): boolean => status === 'queued' || status === 'running';
export const hasEnded = (status: Status): boolean => !isActive(status) && status !== 'paused';

export function runReplyOf({ id, session, status, draws, fields, chains, error }: StoredRun): RunReply {
  const { method, warmup, thin, seed } = fields;
  const shares = chains.map((chain) => (chain.draws >= draws ? 1 : chain.iterations / (chain.warmup + draws * thin)));
  return {
    ...{ id, session, status, method, chains: chains.length, warmup, draws, thin, seed },
    progress: {
      fraction: shares.reduce((total, share) => total + share) / shares.length,
      chains: chains.map((chain) => ({ iterations: chain.iterations, draws: chain.draws })),
    },
    error: error && problemReplyOf(error),
  };
}
