// The MH step of one group's effect, against a hand-written loop, in a small and a large model.
import { Chain } from '../../dist/src/inference/mcmc/chain.js';
import { composeKernels } from '../../dist/src/inference/mcmc/compose.js';
import { mcmcOptions } from '../../dist/src/inference/mcmc/options.js';
import { findStart } from '../../dist/src/inference/start/start.js';
import { handWrittenSweep } from '../hand-written.mjs';
import { dataOf } from '../models.mjs';
import { figure, times } from '../report.mjs';
import { graphOf } from '../rivulet.mjs';
import { isolated, microsecondsPerCall } from '../timing.mjs';

const sizes = [200, 20_000];
const warmup = 30;

/** Two sweeps over all the groups: that of `kernel: "mh"` after warm-up, and the hand-written one. */
function sweepsOf(groups) {
  const data = dataOf('grouped-logistic', groups);
  const { graph, random } = graphOf('grouped-logistic', data);
  const chain = new Chain(graph, random);
  const kernels = composeKernels(chain, mcmcOptions.parse({ kernel: 'mh' }));
  findStart(graph, random);
  for ([chain.warmup, chain.warmupLeft] = [warmup, warmup]; chain.warmupLeft > 0; chain.warmupLeft--)
    for (const kernel of kernels) kernel.sweep();
  const ofGroups = kernels.find((kernel) => {
    chain.clearCounts();
    kernel.sweep();
    const [first, ...others] = chain.counts();
    return others.length === 0 && first?.variables.join() === 'a' && first.proposals === groups;
  });
  if (ofGroups === undefined) throw new Error('No kernel makes one proposal for each group.');
  return [() => ofGroups.sweep(), handWrittenSweep(data, { mu: -0.3, sigma: 1.2, beta: 0.6 }, random)];
}

export function timeSteps() {
  const costs = microsecondsPerCall(sizes.flatMap(sweepsOf));
  return sizes.map((groups, place) => costs.slice(2 * place, 2 * place + 2).map((cost) => cost / groups));
}

export const step = {
  title: "A group's MH step, against a hand-written loop",
  async measure() {
    const costs = await isolated(import.meta.url, 'timeSteps');
    const rows = costs.map(([ours, theirs], place) => ({
      'Groups of 20 rows': figure(sizes[place]),
      'Rivulet, µs': ours,
      'By hand, µs': theirs,
      'Against the loop (aim: at most 1.5×)': times(ours / theirs),
      'Against 200 groups (aim: at most 2×)': times(ours / costs[0][0]),
    }));
    return { rows };
  },
};
