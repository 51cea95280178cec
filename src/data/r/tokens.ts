// The names, strings and numbers of R.
import { backslash, byteClass, isDigit, point, quote } from '../text/ascii.js';
import { readDecimal } from '../text/decimal.js';
import type { Scanner } from '../text/scanner.js';

const inName = byteClass(/[\p{L}\d._]/u);
const isQuote = (byte: number): boolean => byte === quote || byte === 39 || byte === 96;
const escapes: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

const constants = new Map([
  ...['NA', 'NA_real_', 'NA_integer_', 'NA_character_', 'NaN'].map((name) => [name, Number.NaN] as const),
  ...Object.entries({ TRUE: 1, T: 1, FALSE: 0, F: 0, Inf: Number.POSITIVE_INFINITY }),
]);

function unescaped(sequence: string): string {
  if (sequence.length === 2) return escapes[sequence[1]] ?? sequence[1];
  const code = Number.parseInt(sequence.slice(2).replace('{', ''), 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
}

export function takeString(scanner: Scanner): string | undefined {
  const mark = scanner.peek();
  if (!isQuote(mark)) return undefined;
  const { bytes, at: start } = scanner;
  let end = start + 1;
  while (end < bytes.length && bytes[end] !== mark) end += bytes[end] === backslash ? 2 : 1;
  if (end >= bytes.length) throw scanner.problem('This quote is never closed.');
  scanner.at = end + 1;
  const text = bytes.toString('utf8', start + 1, end);
  return text.replace(/\\(?:[uU]\{[\da-fA-F]+\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs, unescaped);
}

/** A name without quotes, or '' where none stands. */
export function takeWord(scanner: Scanner): string {
  const first = scanner.peek();
  const isNumber = isDigit(first) || (first === point && isDigit(scanner.bytes[scanner.at + 1]));
  return isNumber ? '' : scanner.takeWhile(inName);
}

export const takeName = (scanner: Scanner): string => takeString(scanner) ?? takeWord(scanner);

/** A number, or a constant such as NA. Stays in place where there is none. */
export function takeNumber(scanner: Scanner): number | undefined {
  scanner.peek();
  const start = scanner.at;
  const plain = readDecimal(scanner);
  if (scanner.at > start) return plain;
  const isNegative = scanner.take('-');
  scanner.peek();
  const digits = scanner.at;
  const spaced = readDecimal(scanner);
  const value = scanner.at > digits ? spaced : constants.get(takeWord(scanner));
  if (value !== undefined) return isNegative ? -value : value;
  scanner.at = start;
  return undefined;
}
