// The vector arithmetic of a leapfrog step. In JavaScript it would cost a small model more than its gradient does.
import { type Local, ModuleBuilder, type NewLocal } from '../module.js';
import { type Code, f64, i32, repeat } from '../wasm.js';
import { f64x2, v128 } from './simd.js';

/** Two pairs a turn, so that a sum does not wait on itself. */
const turnBytes = 32;

/**
 * Vectors are known by their byte address. A point is three in a row: position, momentum and gradient, all whitened.
 * The map to the target's coordinates is origin + scales * position + the sum of columns[j] * position[leaders[j]].
 */
export interface Leapfrog {
  readonly cells: Float64Array;
  /** The length of a vector in bytes, with its padding of zeros. */
  readonly stride: number;
  readonly origin: number;
  readonly scales: number;
  readonly columns: number;
  /** The target's position, on the way to it, and its gradient, on the way back. */
  readonly exchange: number;
  readonly points: number;
  /** Half a step of momentum and a whole step of position. */
  drift(from: number, to: number, step: number): void;
  place(point: number): void;
  pull(point: number): void;
  /** The other half step of momentum. Gives the sum of its squares. */
  kick(point: number, step: number): number;
  /** The lesser of the speeds at which the two points move apart, given the sign of the steps between them. */
  parting(first: number, second: number, step: number): number;
}

export function compileLeapfrog(size: number, leaders: Int32Array, pointCount: number): Leapfrog {
  const stride = Math.ceil((8 * size) / turnBytes) * turnBytes;
  const [origin, scales, exchange, columns] = [0, 1, 2, 3].map((place) => place * stride);
  const points = columns + leaders.length * stride;
  const leaderList = points + 3 * pointCount * stride;
  const memory = new WebAssembly.Memory({ initial: Math.ceil((leaderList + 4 * leaders.length + 1) / 65536) });
  new Int32Array(memory.buffer, leaderList).set(leaders.map((leader) => 8 * leader));
  const [momentum, gradient] = [stride, 2 * stride];
  const { add, subtract, multiply, splat } = f64x2;

  /** `body` gets a way to load a pair of the vector at an address and an offset, a way to store one, and which half of the turn it is. */
  type Body = (
    load: (base: Code, offset: number) => Code,
    store: (base: Code, offset: number, value: Code) => Code,
    half: number,
  ) => Code;
  const overVector = (newLocal: NewLocal, body: Body): Code => {
    const at = newLocal('i32');
    const halves = [0, 1].map((half) =>
      body(
        (base, offset) => v128.load(offset + 16 * half, i32.add(base, at.get)),
        (base, offset, value) => v128.store(offset + 16 * half, i32.add(base, at.get), value),
        half,
      ),
    );
    return [
      at.set(i32.constant(0)),
      repeat(halves, i32.less(at.keep(i32.add(at.get, i32.constant(turnBytes))), i32.constant(stride))),
    ];
  };
  const overLeaders = (newLocal: NewLocal, body: (offset: Code, column: Code) => Code): Code => {
    const [place, column] = [newLocal('i32'), newLocal('i32')];
    const turn = [
      column.set(i32.multiply(place.get, i32.constant(stride))),
      body(i32.load(leaderList, i32.shiftLeft(place.get, i32.constant(2))), column.get),
    ];
    return leaders.length === 0
      ? []
      : repeat(turn, i32.less(place.keep(i32.add(place.get, i32.constant(1))), i32.constant(leaders.length)));
  };
  const sumOf = (newLocal: NewLocal): { start: Code; take: (half: number, value: Code) => Code; total: Code } => {
    const sums: Local[] = [newLocal('v128'), newLocal('v128')];
    return {
      start: sums.map((sum) => sum.set(splat(f64.constant(0)))),
      take: (half, value) => sums[half].set(add(sums[half].get, value)),
      total: f64.add(f64x2.lane(0, sums[0].keep(add(sums[0].get, sums[1].get))), f64x2.lane(1, sums[0].get)),
    };
  };
  const fixed = i32.constant(0);
  const halved = (step: Local): Code => splat(f64.multiply(step.get, f64.constant(0.5)));

  const builder = new ModuleBuilder();
  const indices = [
    builder.define({ parameters: ['i32', 'i32', 'f64'], result: 'i32' }, ([from, to, step], newLocal) => {
      const speed = newLocal('v128');
      const move: Body = (load, store) => [
        store(
          to.get,
          momentum,
          speed.keep(add(load(from.get, momentum), multiply(halved(step), load(from.get, gradient)))),
        ),
        store(to.get, 0, add(load(from.get, 0), multiply(splat(step.get), speed.get))),
      ];
      return [overVector(newLocal, move), fixed];
    }),
    builder.define({ parameters: ['i32'], result: 'i32' }, ([point], newLocal) => {
      const lead = newLocal('v128');
      return [
        overVector(newLocal, (load, store) =>
          store(fixed, exchange, add(load(fixed, origin), multiply(load(fixed, scales), load(point.get, 0)))),
        ),
        overLeaders(newLocal, (offset, column) => [
          lead.set(v128.loadSplat(0, i32.add(point.get, offset))),
          overVector(newLocal, (load, store) =>
            store(fixed, exchange, add(load(fixed, exchange), multiply(load(column, columns), lead.get))),
          ),
        ]),
        fixed,
      ];
    }),
    builder.define({ parameters: ['i32'], result: 'i32' }, ([point], newLocal) => {
      const sum = sumOf(newLocal);
      return [
        overVector(newLocal, (load, store) =>
          store(point.get, gradient, multiply(load(fixed, scales), load(fixed, exchange))),
        ),
        overLeaders(newLocal, (offset, column) => [
          sum.start,
          overVector(newLocal, (load, _store, half) =>
            sum.take(half, multiply(load(column, columns), load(fixed, exchange))),
          ),
          f64.store(gradient, i32.add(point.get, offset), sum.total),
        ]),
        fixed,
      ];
    }),
    builder.define({ parameters: ['i32', 'f64'], result: 'f64' }, ([point, step], newLocal) => {
      const [sum, speed] = [sumOf(newLocal), newLocal('v128')];
      const push: Body = (load, store, half) => [
        store(
          point.get,
          momentum,
          speed.keep(add(load(point.get, momentum), multiply(halved(step), load(point.get, gradient)))),
        ),
        sum.take(half, multiply(speed.get, speed.get)),
      ];
      return [overVector(newLocal, push), sum.total];
    }),
    builder.define({ parameters: ['i32', 'i32', 'f64'], result: 'f64' }, ([first, second, step], newLocal) => {
      const [atFirst, atSecond, distance] = [sumOf(newLocal), sumOf(newLocal), newLocal('v128')];
      const project: Body = (load, _store, half) => [
        atFirst.take(
          half,
          multiply(distance.keep(subtract(load(second.get, 0), load(first.get, 0))), load(first.get, momentum)),
        ),
        atSecond.take(half, multiply(distance.get, load(second.get, momentum))),
      ];
      return [
        overVector(newLocal, project),
        f64.minimum(f64.multiply(atFirst.total, step.get), f64.multiply(atSecond.total, step.get)),
      ];
    }),
  ];
  const [drift, place, pull, kick, parting] = indices.map(builder.instantiate(memory));
  return {
    cells: new Float64Array(memory.buffer),
    stride,
    origin,
    scales,
    columns,
    exchange,
    points,
    drift,
    place,
    pull,
    kick,
    parting,
  };
}
