// exp, log and their relatives in WebAssembly itself, because a call out to JavaScript costs more than they do.
import type { FunctionBody, Local, ModuleBuilder } from './module.js';
import { type Code, call, either, f64, i32, i64, leave, select, when } from './wasm.js';

const { add, subtract, multiply, divide, constant } = f64;

// log(2) in two parts, of which the first times any exponent is exact (Cody and Waite 1980).
const logTwoHigh = Math.round(Math.LN2 * 2 ** 32) / 2 ** 32;
const logTwoLow = -4.2009150726810846e-11;

/** Even and odd powers apart, so that the processor works on both at once. */
function polynomial(coefficients: readonly number[], x: Local, square: Local): Code {
  const half = (parity: number): Code =>
    coefficients
      .filter((_, power) => power % 2 === parity)
      .map(constant)
      .reduceRight((higher, coefficient) => add(multiply(higher, square.get), coefficient));
  return [square.set(multiply(x.get, x.get)), add(half(0), multiply(x.get, half(1)))];
}

function factorial(count: number): number {
  return count < 2 ? 1 : count * factorial(count - 1);
}

/** exp(x) = 2^k exp(r), with |r| at most log(2) / 2, where Taylor's series ends within rounding at r^13. */
const exponential: FunctionBody = ([x], newLocal) => {
  const [shifted, turns, rest, square] = [newLocal('f64'), newLocal('f64'), newLocal('f64'), newLocal('f64')];
  // Adding this rounds to a whole number, which then lies in the low bits.
  const shift = 1.5 * 2 ** 52;
  const series = polynomial(
    Array.from({ length: 12 }, (_, power) => 1 / factorial(power + 2)),
    rest,
    square,
  );
  const powerOfTwo = (extra: Code): Code =>
    f64.fromBits(i64.shiftLeft(i64.add(i64.bitsOf(add(shifted.get, extra)), i64.constant(1023n)), i64.constant(52n)));
  const reduced = [
    shifted.set(add(multiply(x.get, constant(Math.LOG2E)), constant(shift))),
    turns.set(subtract(shifted.get, constant(shift))),
    rest.set(
      subtract(subtract(x.get, multiply(turns.get, constant(logTwoHigh))), multiply(turns.get, constant(logTwoLow))),
    ),
    add(add(multiply(series, square.get), rest.get), constant(1)),
  ];
  // Near overflow and underflow 2^k is itself out of range, so it is applied in two parts.
  const isHigh = f64.greater(x.get, constant(0));
  const extreme = [
    x.set(f64.minimum(f64.maximum(x.get, constant(-750)), constant(710))),
    multiply(
      multiply(reduced, powerOfTwo(select(constant(-100), constant(100), isHigh))),
      select(constant(2 ** 100), constant(2 ** -100), isHigh),
    ),
  ];
  return either(
    'f64',
    f64.less(f64.absolute(x.get), constant(700)),
    multiply(reduced, powerOfTwo(constant(0))),
    extreme,
  );
};

/** log(2^k m) = k log(2) + 2 artanh(s), with m within a factor √2 of 1 and s = (m - 1) / (m + 1). */
const logarithm: FunctionBody = ([x], newLocal) => {
  const [turns, excess, ratio, square, fourth] = Array.from({ length: 5 }, () => newLocal('f64'));
  const exponent = newLocal('i64');
  const rootHalfBits = new BigInt64Array(Float64Array.of(Math.SQRT1_2).buffer)[0];
  const series = polynomial(
    Array.from({ length: 10 }, (_, power) => 2 / (2 * power + 3)),
    square,
    fourth,
  );
  const isOrdinary = i32.and(f64.atLeast(x.get, constant(2 ** -1022)), f64.less(x.get, constant(Infinity)));
  return [
    when(i32.isZero(isOrdinary), [
      when(f64.equals(x.get, constant(0)), leave(constant(-Infinity))),
      when(f64.less(x.get, constant(0)), leave(constant(Number.NaN))),
      when(i32.isZero(f64.less(x.get, constant(1))), leave(x.get)),
      x.set(multiply(x.get, constant(2 ** 54))),
      turns.set(constant(-54)),
    ]),
    exponent.set(i64.shiftRight(i64.subtract(i64.bitsOf(x.get), i64.constant(rootHalfBits)), i64.constant(52n))),
    turns.set(add(turns.get, f64.fromI32(i32.fromI64(exponent.get)))),
    excess.set(
      subtract(
        f64.fromBits(i64.subtract(i64.bitsOf(x.get), i64.shiftLeft(exponent.get, i64.constant(52n)))),
        constant(1),
      ),
    ),
    ratio.set(divide(excess.get, add(excess.get, constant(2)))),
    square.set(multiply(ratio.get, ratio.get)),
    // 2s = f - sf for f = m - 1, which leaves the rounding of s only in a small correction.
    add(
      multiply(turns.get, constant(logTwoHigh)),
      add(
        excess.get,
        add(
          multiply(ratio.get, subtract(multiply(series, square.get), excess.get)),
          multiply(turns.get, constant(logTwoLow)),
        ),
      ),
    ),
  ];
};

export const elementaryNames: readonly string[] = ['exp', 'log', 'log1p', 'log1pexp', 'ilogit'];

/** Returns the index of each. */
export function defineElementary(builder: ModuleBuilder): Map<string, number> {
  const define = (body: FunctionBody): number => builder.define({ parameters: ['f64'], result: 'f64' }, body);
  const [exp, log] = [define(exponential), define(logarithm)];
  // The second part restores what rounding 1 + x lost.
  const log1p = define(([x], newLocal) => {
    const [sum, lost] = [newLocal('f64'), newLocal('f64')];
    return [
      sum.set(add(x.get, constant(1))),
      lost.set(divide(subtract(x.get, subtract(sum.get, constant(1))), sum.get)),
      add(call(log, sum.get), select(lost.get, constant(0), f64.equals(lost.get, lost.get))),
    ];
  });
  const smallExp = (x: Local): Code => call(exp, f64.negate(f64.absolute(x.get)));
  const positivePart = (x: Local): Code => f64.maximum(x.get, constant(0));
  const log1pexp = define(([x]) => add(positivePart(x), call(log1p, smallExp(x))));
  const ilogit = define(([x], newLocal) => {
    const small = newLocal('f64');
    return [
      small.set(smallExp(x)),
      divide(select(small.get, constant(1), f64.less(x.get, constant(0))), add(small.get, constant(1))),
    ];
  });
  return new Map(Object.entries({ exp, log, log1p, log1pexp, ilogit }));
}
