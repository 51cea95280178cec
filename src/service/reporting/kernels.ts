// The kernels of a run's chains, as one list.
import { jsonNumber } from '../../data/json-number.js';
import type { KernelCounts } from '../../inference/method.js';
import type { SummaryReply } from '../schemas/replies.js';

export function mergeKernels(counts: readonly KernelCounts[]): SummaryReply['kernels'] {
  const totals = new Map<string, KernelCounts>();
  for (const next of counts) {
    const key = JSON.stringify([next.kernel, next.variables]);
    const { proposals = 0, accepted = 0, evaluations = 0 } = totals.get(key) ?? {};
    totals.set(key, {
      ...next,
      proposals: proposals + next.proposals,
      accepted: accepted + next.accepted,
      evaluations: evaluations + next.evaluations,
    });
  }
  return [...totals.values()].map(({ variables, kernel, proposals, accepted, evaluations }) => ({
    variables: [...variables],
    kernel,
    proposals,
    acceptance: proposals > 0 ? jsonNumber(accepted / proposals) : null,
    evaluationsPerProposal: proposals > 0 ? jsonNumber(evaluations / proposals) : null,
  }));
}
