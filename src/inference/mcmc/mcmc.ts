// Markov chain Monte Carlo. One draw is one sweep of all its kernels.
import { templatesBelow } from '../../plan/plate.js';
import { Problem } from '../../problem/problem.js';
import { suggestion } from '../../problem/suggestion.js';
import type { Method } from '../method.js';
import { refuseImproper } from '../prior.js';
import { unusedInitsWarnings } from '../start/inits.js';
import { findStart } from '../start/start.js';
import { Chain } from './chain.js';
import { composeKernels } from './compose.js';
import { divideSites } from './division.js';
import { kernelFor, type McmcOptions, mcmcOptions } from './options.js';

export const mcmc: Method<McmcOptions> = {
  name: 'mcmc',
  summary: 'Markov chain Monte Carlo, with kernels chosen for each variable.',
  options: mcmcOptions,
  warmsUp: true,

  check(plan, options) {
    const plates = [...plan.plates, ...templatesBelow(plan.plates).flatMap((template) => template.plates)];
    const drawn = new Set(
      plates.flatMap(({ role, name }) => (role.kind === 'assume' && name !== undefined ? [name] : [])),
    );
    const stranger = Object.keys(typeof options.kernel === 'string' ? {} : options.kernel).find(
      (name) => !drawn.has(name),
    );
    if (stranger !== undefined) {
      const detail = `options.kernel names ${stranger}, which is not an unobserved random variable.${suggestion(stranger, drawn)}`;
      throw new Problem('unknown-variable', detail, { variable: stranger });
    }
    const wanted = Object.entries(typeof options.kernel === 'string' ? {} : options.kernel).filter(
      ([, kernel]) => kernel === 'nuts',
    );
    const smooth = wanted.length === 0 ? [] : divideSites(plan, { ...options, marginalise: false }).smooth;
    const [rough] = wanted.find(([name]) => !smooth.some((plate) => plate.name === name)) ?? [];
    if (rough !== undefined) {
      const detail = `NUTS cannot move ${rough}: it is discrete, or in a sub-model, or the density is not smooth in it.`;
      throw new Problem('unsuitable-kernel', detail, { variable: rough });
    }
    refuseImproper(plan, 'Choose another kernel for it.', (name) => kernelFor(options, name) === 'prior');
  },

  sampler(graph, random, options, warmup) {
    const chain = new Chain(graph, random);
    const kernels = composeKernels(chain, options, warmup);
    const draws = chain.remember('iterations after warm-up', 1);
    return {
      memory: chain.memory,
      start(inits) {
        chain.warnings.clear();
        for (const warning of unusedInitsWarnings(graph.plan, inits)) chain.warnings.set(warning.code, warning);
        findStart(graph, random, inits);
        for (const kernel of kernels) kernel.resume?.();
      },
      resume() {
        chain.warnings.clear();
        for (const kernel of kernels) kernel.resume?.();
      },
      settle(needs) {
        for (const kernel of kernels) kernel.settle?.(needs);
      },
      step(warmupLeft, length) {
        if (warmupLeft === 0 && draws[0]++ === 0) chain.clearCounts();
        [chain.warmupLeft, chain.warmup] = [warmupLeft, length];
        for (const kernel of kernels) kernel.sweep();
      },
      kernels: () => chain.counts(),
      warnings: () => [...chain.warnings.values(), ...kernels.flatMap((kernel) => kernel.warnings?.() ?? [])],
    };
  },
};
