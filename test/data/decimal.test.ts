import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDecimal } from '../../src/data/text/decimal.js';

function read(text: string, mark = '.') {
  const cursor = { bytes: Buffer.from(text), at: 0 };
  return [readDecimal(cursor, mark.charCodeAt(0)), cursor.at];
}

const agrees = (text: string) => Object.is(read(text)[0], Number(text)) && read(text)[1] === text.length;

test('gives the double that Number() does, for any double and any digits', () => {
  const digits = fc.stringMatching(/^[-+]?\d{1,14}\.\d{0,14}(e[-+]?[0-2]?\d)?$/, { size: 'max' });
  const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
  fc.assert(fc.property(fc.oneof(digits, doubles), agrees), { seed: 1, numRuns: 20_000 });
});

test('rounds rightly at and beside the point halfway between two doubles', () => {
  const nearTie = fc
    .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.bigInt(1n, 6n), fc.bigInt(-1n, 1n))
    .map(([mantissa, places, nudge]) => `${(2n * mantissa + 1n) * 5n ** places + nudge}e-${places}`);
  fc.assert(fc.property(nearTie, agrees), { seed: 2, numRuns: 10_000 });
});

test.each(['-0', '.5', '5.', '1e400', '1e-400', '9007199254740993', `0.${'0'.repeat(400)}1e401`, '9'.repeat(400)])(
  'reads the edge case %#',
  (text) => expect(agrees(text)).toBe(true),
);

test('stops where the number does', () => {
  expect(['1.5.2', '2e', '2e+x', '3,5'].map((text) => read(text))).toEqual([
    [1.5, 3],
    [2, 1],
    [2, 1],
    [3, 1],
  ]);
  expect(read('3,5;', ',')).toEqual([3.5, 3]);
  for (const text of ['', '-', '.', 'e5']) expect(read(text)).toEqual([Number.NaN, 0]);
});
