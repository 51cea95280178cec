// Reads a decimal number straight from bytes, to the same double as Number() but with no string in between.
import { isDigit, minus, plus, point, zero } from './ascii.js';

interface Cursor {
  readonly bytes: Buffer;
  at: number;
}

/** The powers of ten that a double holds exactly. */
const powers = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const splitter = 2 ** 27 + 1;
const letterE = 101;
const lowerCaseBit = 32;

/** What rounding took from `left * right`, exactly (Dekker 1971). */
function productError(left: number, right: number): number {
  const leftHigh = splitter * left - (splitter * left - left);
  const rightHigh = splitter * right - (splitter * right - right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - left * right + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

/** (head * shift + tail) / divisor in twice the precision, or NaN where that is too near a tie to settle the rounding. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const quotient = (head * shift) / divisor;
  const remainder = head * shift - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, shift) + tail)) / divisor;
  const result = quotient + correction * (1 + 1e-12);
  return result === quotient + correction * (1 - 1e-12) ? result : Number.NaN;
}

/** Moves past the number. Where none stands, gives NaN and does not move. `mark` is the decimal mark. */
export function readDecimal(cursor: Cursor, mark: number = point): number {
  const { bytes } = cursor;
  const isNegative = bytes[cursor.at] === minus;
  const start = isNegative || bytes[cursor.at] === plus ? cursor.at + 1 : cursor.at;
  let at = start;
  let markAt = -1;
  // The first 15 significant digits, which a double holds exactly, and the rest.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; at < bytes.length; at++) {
    const digit = bytes[at] - zero;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== mark || markAt >= 0) break;
      markAt = at;
    } else if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (at - start === (markAt < 0 ? 0 : 1)) return Number.NaN;

  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  if (at < bytes.length && (bytes[at] | lowerCaseBit) === letterE) {
    const sign = bytes[at + 1];
    let next = sign === minus || sign === plus ? at + 2 : at + 1;
    let power = 0;
    for (; isDigit(bytes[next]); at = ++next) power = power * 10 + (bytes[next] - zero);
    exponent += sign === minus ? -power : power;
  }
  cursor.at = at;

  let value = Number.NaN;
  if (Math.abs(exponent) < powers.length) {
    // One operation on two exact doubles rounds correctly (Clinger 1990).
    if (tailDigits === 0) value = exponent < 0 ? head / powers[-exponent] : head * powers[exponent];
    else if (tailDigits <= 8 && exponent <= 0) value = longQuotient(head, powers[tailDigits], tail, powers[-exponent]);
  }
  if (Number.isNaN(value)) value = Number(bytes.toString('latin1', start, at).replace(',', '.'));
  return isNegative ? -value : value;
}
