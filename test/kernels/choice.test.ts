// What `auto` chooses, and that its draws do not depend on where a chain is sliced.
import { describe, expect, it } from 'vitest';
import { ChainRunner } from '../../src/inference/chain-runner.js';
import { drawsOf, prepare, runChain } from '../inference/support.js';

const data = { y: [0.3, -1, 2, 1.1] };
const over = (body: string) => `for (i in 1:4) { ${body} }`;
const normal = `m ~ dnorm(0, 1); t ~ dgamma(2, 2); ${over('y[i] ~ dnorm(m, t)')}`;
const mixture = `p ~ dbeta(2, 2); m ~ dnorm(0, 1); ${over('z[i] ~ dbern(p); y[i] ~ dnorm(m * z[i], 1)')}`;

/** The body, the settings, and the variables of each kernel that has to be there. */
const cases: Record<string, [string, object, Record<string, string>]> = {
  'a hierarchy': [`s ~ dexp(1); ${over('a[i] ~ dnorm(0, s); y[i] ~ dnorm(a[i], 1)')}`, {}, { nuts: 'a s' }],
  'a mixture': [mixture, {}, { nuts: 'm p' }],
  'a mixture whose labels are not recorded': [mixture, { monitor: ['m'] }, { nuts: 'm p' }],
  'a mixture that is not summed out': [mixture, { options: { marginalise: false } }, { nuts: 'm p', enumeration: 'z' }],
  'predictions, which may have a fault': [
    `${normal}; next ~ dnorm(m, t); n ~ dpois(next + 1)`,
    {},
    { nuts: 'm t', simulated: 'n next' },
  ],
  'a count with no bound': [
    `n ~ dpois(3); m ~ dnorm(0, 1); ${over('y[i] ~ dnorm(m + n, 1)')}`,
    {},
    { nuts: 'm', slice: 'n' },
  ],
  'steps in the density': [
    `a ~ dnorm(0, 1); b ~ dnorm(0, 1); ${over('y[i] ~ dnorm(trunc(3 * a + b), 1)')}`,
    {},
    { slice: 'a b', block: 'a b' },
  ],
  'a covariance from a function': [
    `r ~ dexp(1); ${over('for (j in 1:4) { K[i, j] <- exp(-r * (i - j)^2) + (i == j) }')}; y ~ dmnorm(rep(0, 4), inverse(K))`,
    {},
    { nuts: 'r' },
  ],
  'a short warm-up': [normal, { warmup: 19 }, { conjugate: 'm t' }],
  'a short warm-up, with NUTS asked for': [normal, { warmup: 19, options: { kernel: 'nuts' } }, { nuts: 'm t' }],
  'a kernel for one variable': [normal, { options: { kernel: { t: 'gibbs' } } }, { nuts: 'm', conjugate: 't' }],
  'observed sums': [`${over('a[i] ~ dnorm(0, 1); b[i] ~ dexp(1); y[i] ~ dsum(a[i], b[i])')}`, {}, { sum: 'y' }],
};

describe.each(Object.entries(cases))('%s', (_, [body, fields, wanted]) => {
  const [model, run] = [`model { ${body} }`, { data, warmup: 60, ...fields }];

  it('gets its kernels', () => {
    const { kernels } = runChain(model, 20, run);
    const variablesOf = (name: string) =>
      kernels.flatMap(({ kernel, variables }) => (kernel === name ? variables : []));
    for (const [name, variables] of Object.entries({ nuts: '', enumeration: '', ...wanted }))
      expect(variablesOf(name).sort().join(' '), name).toBe(variables);
    const isSummedOut = body === mixture && wanted.enumeration === undefined;
    if (isSummedOut) expect(kernels.flatMap(({ variables }) => variables)).not.toContain('z');
  });

  it('has the same draws if it changes runner at every iteration', () => {
    const { plan, settings } = prepare(model, run);
    const job = { settings, chain: 0, untilDraws: 15, milliseconds: Infinity };
    const runners = [new ChainRunner(plan), new ChainRunner(plan)];
    const whole = drawsOf(runners[0].advance(job));
    const draws = [];
    for (let turn = 0, checkpoint: Uint8Array; draws.length < whole.length; turn++) {
      const slice = runners[turn % 2].advance({ ...job, checkpoint, milliseconds: -1 });
      ({ checkpoint } = slice);
      draws.push(...drawsOf(slice));
    }
    expect(draws).toEqual(whole);
  });
});
