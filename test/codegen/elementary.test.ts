// The functions that generated code has of its own, against those of JavaScript.
import { expect, it } from 'vitest';
import { defineElementary } from '../../src/codegen/elementary.js';
import { ModuleBuilder } from '../../src/codegen/module.js';
import { call } from '../../src/codegen/wasm.js';
import { Random } from '../../src/math/random.js';

const wanted = {
  exp: Math.exp,
  log: Math.log,
  log1p: Math.log1p,
  log1pexp: (x) => (x > 40 ? x : Math.log1p(Math.exp(x))),
  ilogit: (x) => (x < -40 ? Math.exp(x) : 1 / (1 + Math.exp(-x))),
};

function native(name: string): (x: number) => number {
  const builder = new ModuleBuilder();
  const inner = defineElementary(builder).get(name);
  const outer = builder.define({ parameters: ['f64'], result: 'f64' }, ([x]) => call(inner, x.get));
  return builder.instantiate(new WebAssembly.Memory({ initial: 1, maximum: 1 }))(outer);
}

const random = new Random(1, 0);
const many = (length: number, make: (place: number) => number) => Array.from({ length }, (_, place) => make(place));
const edges = [0, 1, 700, 709.782712893384, 708.3964185322641, 745.1332191019411, 750, Math.SQRT2, Math.SQRT1_2];
const points = [
  ...[Infinity, Number.NaN, Number.MAX_VALUE, Number.MIN_VALUE, 2 ** -1022, ...edges],
  ...edges.flatMap((edge) => many(120, (place) => edge * (1 + (-1) ** place * 2 ** -(place >> 1)))),
  ...many(2098, (place) => 2 ** (place - 1074)),
  ...many(21_000, (place) => (1 + random.uniform()) * 2 ** ((place % 2098) - 1074)),
  ...many(30_000, () => 760 * random.uniform()),
  ...many(30_000, () => 3 * random.uniform()),
].flatMap((x) => [x, -x]);

it.each(Object.entries(wanted))(
  '%s is right to the last places, from the least double to the greatest',
  (name, plain) => {
    const own = native(name);
    const isRight = (found: number, right: number) =>
      Number.isFinite(right)
        ? Math.abs(found - right) <= 3 * Number.EPSILON * Math.abs(right) + Number.MIN_VALUE
        : Object.is(found, right);
    const wrong = points.filter((x) => !isRight(own(x), plain(x)));
    expect(wrong.slice(0, 5).map((x) => [x, own(x), plain(x)])).toEqual([]);
  },
);
