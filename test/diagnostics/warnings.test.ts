import { expect, test } from 'vitest';
import { summariseQuantity } from '../../src/diagnostics/summary.js';
import { diagnosticWarnings } from '../../src/diagnostics/warnings.js';
import { absent } from '../../src/math/array.js';
import { autoregressive, mapped } from './chains.js';

const good = autoregressive('good', 4, 1000);
const changed = (change) => mapped(good, change);

function warningsOf(chains: Float64Array[], names = ['mu']) {
  const summary = summariseQuantity(chains);
  return diagnosticWarnings(new Map(names.map((name) => [name, summary])), chains.length);
}

test.each([
  ['well mixed', good, []],
  ['binary', changed((value) => Number(value > 0)), []],
  ['present in half of the draws', changed((value) => (value > 0 ? value : absent)), []],
  ['never present', changed(() => absent), []],
  ['constant', changed(() => 3), ['constant']],
  ['stuck apart', changed((_, chain) => chain), ['stuck-chains']],
  ['present in one chain only', changed((value, chain) => (chain === 0 ? value : absent)), ['stuck-chains']],
  ['in two modes', changed((value, chain) => value + 5 * (chain % 2)), ['high-rhat', 'low-ess']],
  ['rare', changed((value) => (value > 2 ? value : absent)), ['rarely-present']],
  ['sometimes NaN', changed((value) => Math.log(value + 3)), ['not-finite']],
  ['just begun', good.map((chain) => chain.subarray(0, 5)), ['too-few-draws']],
])('a quantity that is %s', (_, chains, codes) => {
  expect(warningsOf(chains).map(({ code }) => code)).toEqual(codes);
});

test('a constant reads differently from chains stuck apart', () => {
  expect(warningsOf(changed(() => 3))[0].message).not.toMatch(/r-?hat|stuck/i);
  expect(warningsOf(changed((_, chain) => chain))[0].message).toMatch(/stuck apart on mu.*another kernel/);
});

test('says how much longer to run', () => {
  const fine = summariseQuantity(good);
  const summaries = new Map([
    ['a', { ...fine, essBulk: 300 }],
    ['b', { ...fine, essTail: 90.5 }],
    ['c', fine],
  ]);
  expect(diagnosticWarnings(summaries, 4)[0].message).toMatch(/of a and b: the tail ESS is 90 for b.* 400.* 5 times/);
});

test('many quantities share one short warning', () => {
  const names = [...Array.from({ length: 5000 }, (_, index) => `theta[${index + 1}]`), ...'abcdefgh'];
  const warnings = warningsOf(
    changed(() => 3),
    names,
  );
  expect(warnings).toHaveLength(1);
  expect(warnings[0].message).toContain('5000 elements of theta, a, b, c, d and 4 more variables');
});
