// exp and log of ordinary numbers, without branches, for one double or for a pair.
import type { Local } from './module.js';
import type { Code } from './wasm.js';

type Binary = (first: Code, second: Code) => Code;

/** The bit operations treat a double as a whole number of 64 bits. */
export interface Arithmetic {
  readonly add: Binary;
  readonly subtract: Binary;
  readonly multiply: Binary;
  readonly divide: Binary;
  readonly addBits: Binary;
  readonly subtractBits: Binary;
  /** Moves the low bits to the exponent's place, or those of the exponent to the low place. */
  toExponent(value: Code): Code;
  fromExponent(value: Code): Code;
  constant(value: number): Code;
  newLocal(): Local;
}

// log(2) in two parts, of which the first times any exponent is exact (Cody and Waite 1980).
const logTwoHigh = Math.round(Math.LN2 * 2 ** 32) / 2 ** 32;
const logTwoLow = -4.2009150726810846e-11;
/** Adding this rounds to a whole number, which then lies in the low bits. */
const shift = 1.5 * 2 ** 52;
const bias = 1023;

/** By Estrin's scheme, whose chain of operations is far shorter than Horner's. Leaves x² in `square`. */
function polynomial(
  { add, multiply, constant, newLocal }: Arithmetic,
  coefficients: readonly number[],
  x: Local,
  square: Local,
): Code {
  const powers = [x, square, newLocal(), newLocal()];
  const sumOf = (part: readonly number[]): Code => {
    if (part.length === 1) return constant(part[0]);
    const level = Math.ceil(Math.log2(part.length)) - 1;
    return add(sumOf(part.slice(0, 2 ** level)), multiply(sumOf(part.slice(2 ** level)), powers[level].get));
  };
  return [
    powers.slice(1).map((power, level) => power.set(multiply(powers[level].get, powers[level].get))),
    sumOf(coefficients),
  ];
}

function factorial(count: number): number {
  return count < 2 ? 1 : count * factorial(count - 1);
}

/**
 * exp(x) = 2^k exp(r), with |r| at most log(2) / 2, where Taylor's series ends within rounding at r^13.
 * Gives it times 2^extra. k + extra has to lie from -1023, which gives 0, to 1024, which gives infinity.
 */
export function exponential(arithmetic: Arithmetic, x: Local, extra?: Code): Code {
  const { add, subtract, multiply, constant, newLocal } = arithmetic;
  const [shifted, turns, rest, square] = Array.from({ length: 4 }, newLocal);
  const series = polynomial(
    arithmetic,
    Array.from({ length: 12 }, (_, power) => 1 / factorial(power + 2)),
    rest,
    square,
  );
  return [
    shifted.set(add(multiply(x.get, constant(Math.LOG2E)), constant(shift + bias))),
    turns.set(subtract(shifted.get, constant(shift + bias))),
    rest.set(
      subtract(subtract(x.get, multiply(turns.get, constant(logTwoHigh))), multiply(turns.get, constant(logTwoLow))),
    ),
    multiply(
      add(add(multiply(series, square.get), rest.get), constant(1)),
      arithmetic.toExponent(extra === undefined ? shifted.get : add(shifted.get, extra)),
    ),
  ];
}

/** Splits a positive normal number x into 2^turns times a mantissa within a factor √2 of 1, which replaces x. */
export function splitExponent(arithmetic: Arithmetic, x: Local, turns: Local): Code {
  const { addBits, subtractBits, constant } = arithmetic;
  return [
    turns.set(arithmetic.fromExponent(addBits(subtractBits(x.get, constant(Math.SQRT1_2)), constant(1)))),
    x.set(addBits(subtractBits(x.get, arithmetic.toExponent(turns.get)), constant(1))),
    turns.set(arithmetic.subtract(addBits(turns.get, constant(shift)), constant(shift + bias))),
  ];
}

/** log(2^turns m) = turns log(2) + 2 artanh(s), with s = f / (f + 2), where f = m - 1 for an m within a factor √2 of 1. */
export function logarithmBeyondOne(arithmetic: Arithmetic, beyondOne: Code, turns: Local): Code {
  const { add, subtract, multiply, divide, constant, newLocal } = arithmetic;
  const [excess, ratio, square, fourth] = Array.from({ length: 4 }, newLocal);
  const series = polynomial(
    arithmetic,
    Array.from({ length: 10 }, (_, power) => 2 / (2 * power + 3)),
    square,
    fourth,
  );
  // 2s = f - sf, which leaves the rounding of s only in a small correction.
  const correction = multiply(ratio.get, subtract(multiply(series, square.get), excess.get));
  return [
    excess.set(beyondOne),
    ratio.set(divide(excess.get, add(excess.get, constant(2)))),
    square.set(multiply(ratio.get, ratio.get)),
    add(
      multiply(turns.get, constant(logTwoHigh)),
      add(excess.get, add(correction, multiply(turns.get, constant(logTwoLow)))),
    ),
  ];
}

/** For a mantissa from `splitExponent`. */
export function logarithm(arithmetic: Arithmetic, mantissa: Local, turns: Local): Code {
  return logarithmBeyondOne(arithmetic, arithmetic.subtract(mantissa.get, arithmetic.constant(1)), turns);
}
