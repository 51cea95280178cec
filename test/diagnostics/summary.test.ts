import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascendingOrder } from '../../src/diagnostics/order.js';
import { summariseQuantity } from '../../src/diagnostics/summary.js';
import { absent } from '../../src/math/array.js';
import { runR } from '../data/support.js';
import { autoregressive, mapped } from './chains.js';

function expectWithin(summary, expected: Record<string, number>, tolerance: number, what: string) {
  for (const [figure, value] of Object.entries(expected)) {
    expect(Math.abs(summary[figure] - value), `${figure} of ${what}`).toBeLessThanOrEqual(tolerance * Math.abs(value));
  }
}

test('matches the published diagnostics of two Stan chains', (context) => {
  const folder = new URL('../../../shared/data/diagnostics/', import.meta.url);
  if (!existsSync(folder)) context.skip('needs the reference draws in ../shared');
  const table = (name: string) => parse(readFileSync(new URL(name, folder)), { columns: true, cast: true });
  const [chains, reference] = [[table('blocker.1.csv'), table('blocker.2.csv')], table('reference_posterior.csv')];
  expect(reference).toHaveLength(48);
  for (const { parameter, rhat_rank, ess_bulk, ess_tail, mcse_mean } of reference) {
    const summary = summariseQuantity(chains.map((rows) => Float64Array.from(rows, (row) => row[parameter])));
    expectWithin(summary, { rhat: rhat_rank, essBulk: ess_bulk, essTail: ess_tail, mcse: mcse_mean }, 1e-10, parameter);
  }
});

test("agrees with R's posterior on awkward chains", (context) => {
  const cases = {
    odd: autoregressive('odd', 3, 301, 0.5),
    single: autoregressive('single', 1, 500, 0.3),
    short: autoregressive('short', 4, 13),
    sticky: autoregressive('sticky', 4, 2000, 0.995),
    antithetic: autoregressive('antithetic', 2, 500, -0.9),
    tied: mapped(autoregressive('tied', 4, 400, 0.6), (value) => Math.round(2 * value)),
    heavy: mapped(autoregressive('heavy', 4, 400, 0.6), (value) => 1 / value),
    apart: mapped(autoregressive('apart', 4, 400), (value, chain) => value + chain / 2),
    wider: mapped(autoregressive('wider', 4, 400), (value, chain) => value * (1 + chain)),
  };
  const bytesOf = (chains) => Buffer.concat(chains.map((chain) => Buffer.from(chain.buffer)));
  const files = Object.fromEntries(Object.entries(cases).map(([name, chains]) => [name, bytesOf(chains)]));
  const script = `
    library(posterior)
    figures <- function(name, chains) {
      x <- matrix(readBin(name, "double", 1e5), ncol = chains)
      q <- unname(quantile(x, c(0.05, 0.5, 0.95)))
      list(mean = mean(x), sd = sd(x), q05 = q[1], q50 = q[2], q95 = q[3], mcse = mcse_mean(x),
        essBulk = ess_bulk(x), essTail = ess_tail(x), rhat = rhat(x))
    }
    reply(list(${Object.entries(cases).map(([name, { length }]) => `${name} = figures("${name}", ${length})`)}))`;
  const expected = runR(context, ['posterior'], script, files);
  for (const [name, chains] of Object.entries(cases))
    expectWithin(summariseQuantity(chains), expected[name], 1e-9, name);
});

test.each([0, 0.9, -0.3])(
  'finds the known ESS at a correlation of %d, from chains of unequal length',
  (correlation) => {
    const chains = autoregressive('known', 4, 80_000, correlation).map((chain, at) => chain.subarray(20_000 * at));
    const ess = (200_000 * (1 - correlation)) / (1 + correlation);
    // The relative error of an ESS is about sqrt(4 * lags / draws) (Sokal 1997): at most 0.035 here.
    expectWithin(summariseQuantity(chains), { essBulk: ess, mcse: ess ** -0.5 }, 0.12, 'the chains');
  },
);

test.each([1e-200, 1e200])('a scale of %d changes only the scale', (scale) => {
  const chains = autoregressive('scale', 2, 200, 0.5);
  const { mean, sd, mcse, essBulk } = summariseQuantity(chains);
  const expected = { mean: mean * scale, sd: sd * scale, mcse: mcse * scale, essBulk };
  expectWithin(summariseQuantity(mapped(chains, (value) => value * scale)), expected, 1e-10, 'the scaled chains');
});

test('covers the draws that have the quantity, and leaves the chains as they were', () => {
  const chains = mapped(autoregressive('absent', 4, 400), (value, _, draw) => (draw % 4 === 0 ? value : absent));
  const before = structuredClone(chains);
  const { rhat, ...figures } = summariseQuantity(chains.map((chain) => chain.filter((value) => value !== absent)));
  expect(summariseQuantity(chains)).toMatchObject({ ...figures, present: 0.25 });
  expect(chains).toEqual(before);
  expect(summariseQuantity([Float64Array.of(absent), new Float64Array(0)])).toMatchObject({ mean: null, present: 0 });
});

test('a constant has no R-hat, and chains stuck apart an infinite one', () => {
  const flat = autoregressive('flat', 4, 100);
  const constant = { mean: 0.1, sd: 0, q05: 0.1, rhat: null, essBulk: null, essTail: null };
  expect(summariseQuantity(mapped(flat, () => 0.1))).toMatchObject(constant);
  expect(summariseQuantity(mapped(flat, (_, chain) => chain % 2)).rhat).toBe(Infinity);
});

test('values that are not finite show in the mean', () => {
  const withOne = (odd) => mapped(autoregressive('odd', 2, 100), (value, chain, draw) => (chain + draw ? value : odd));
  expect(summariseQuantity(withOne(Number.NaN))).toMatchObject({ mean: Number.NaN, q50: null });
  const { q50, essBulk } = summariseQuantity(withOne(-1e6));
  expect(summariseQuantity(withOne(-Infinity))).toMatchObject({ mean: -Infinity, sd: null, q50, essBulk });
});

test('the radix sort orders as a comparison does, also values that differ only in their last bits', () => {
  const near = fc.tuple(fc.constantFrom(-1e9, 1e9), fc.integer()).map(([centre, step]) => centre + step * 1e-8);
  const values = fc.array(fc.oneof(fc.double({ noNaN: true }), near), { maxLength: 500, size: 'max' });
  const property = fc.property(values, (list) => {
    const order = [...ascendingOrder(Float64Array.from(list))];
    return (
      new Set(order).size === list.length && order.every((index, at) => at === 0 || list[order[at - 1]] <= list[index])
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
