// A run's summary, worked out from its stored draws in bounded memory.
import { setImmediate } from 'node:timers/promises';
import type { DrawSource } from '../../data/draws/source.js';
import { jsonNumber } from '../../data/json-number.js';
import { type QuantitySummary, summariseQuantity } from '../../diagnostics/summary.js';
import { diagnosticWarnings } from '../../diagnostics/warnings.js';
import type { ChainSlice } from '../../inference/chain-job.js';
import type { SummaryReply } from '../schemas/replies.js';
import type { RunNotes } from '../store/runs.js';
import { type Target, targetWarnings } from '../until.js';
import { mergeKernels } from './kernels.js';

const valuesPerRead = 2 ** 21;
/** Summaries share a thread: a long one gives way this often. */
const turnMilliseconds = 20;

async function summariseColumns(source: DrawSource): Promise<Map<string, QuantitySummary>> {
  const { columns, chainLengths } = source;
  const summaries = new Map<string, QuantitySummary>();
  const width = Math.ceil(valuesPerRead / chainLengths.reduce((total, length) => total + length, 1));
  let turnEnd = performance.now() + turnMilliseconds;
  for (let first = 0; first < columns.length; first += width) {
    const names = columns.slice(first, first + width);
    const blocks = await Promise.all(chainLengths.map((length, chain) => source.read(chain, names, 0, length)));
    for (const [column, name] of names.entries()) {
      const chains = chainLengths.map((length, chain) =>
        blocks[chain].subarray(column * length, (column + 1) * length),
      );
      summaries.set(name, summariseQuantity(chains));
      if (performance.now() < turnEnd) continue;
      await setImmediate();
      turnEnd = performance.now() + turnMilliseconds;
    }
  }
  return summaries;
}

function entryOf(summary: QuantitySummary, label: string | undefined): SummaryReply['variables'][string] {
  const figures = Object.fromEntries(Object.entries(summary).map(([name, figure]) => [name, jsonNumber(figure)]));
  return { ...summary, ...figures, label };
}

export async function summarise(
  source: DrawSource,
  notes: RunNotes,
  chains: readonly Pick<ChainSlice, 'kernels' | 'warnings'>[],
  target?: Target,
): Promise<SummaryReply> {
  const summaries = await summariseColumns(source);
  const labels = new Map(notes.labels);
  const variables = Object.fromEntries(
    [...summaries].map(([name, summary]) => [name, entryOf(summary, labels.get(name))]),
  );
  const warnings = [
    ...notes.warnings,
    // Chains tend to give the same warning, each with its own figures.
    ...new Map(chains.flatMap((chain) => chain.warnings).map((warning) => [warning.code, warning])).values(),
    ...targetWarnings(target, variables, Math.min(...source.chainLengths)),
    ...diagnosticWarnings(summaries, source.chainLengths.length),
  ];
  return {
    variables,
    kernels: mergeKernels(chains.flatMap((chain) => chain.kernels)),
    evidence: null,
    warnings,
  };
}
