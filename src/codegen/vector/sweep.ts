// The function that runs some statements over the rows of a sheet, two at a time where rows do not need each other.
import type { Statement } from '../../plan/smooth/reverse.js';
import type { Element } from '../../plan/smooth/sheet.js';
import { addendsOf } from '../../plan/smooth/statistics.js';
import { plus } from '../../plan/terms/apply.js';
import { isApplication, partsOf, type Term, zero } from '../../plan/terms/term.js';
import type { FunctionBody, Local, ModuleBuilder } from '../module.js';
import { logarithm, splitExponent } from '../series.js';
import { repeatedKeys } from '../sharing.js';
import { type Code, call, drop, f64, i32, repeat, select, when } from '../wasm.js';
import { isContiguous, RowEmitter, type Surroundings } from './rows.js';
import { f64x2, v128 } from './simd.js';
import { pairBytes, rowsInBlock, type Slot, type Space } from './space.js';
import { stagesOf } from './stages.js';

export interface Pack {
  readonly slots: readonly Slot[];
  readonly address: number;
}

interface Order {
  readonly size: number;
  readonly isSequential: boolean;
  readonly isReversed: boolean;
}

export function termsIn(statements: readonly Statement[]): Term[] {
  return statements.flatMap((each) =>
    each.kind === 'loop' ? [each.count, ...termsIn(each.body)] : [each.target, each.value],
  );
}

function countsIn(statements: readonly Statement[]): Term[] {
  const loops = statements.flatMap((each) => (each.kind === 'loop' ? [each.count, ...countsIn(each.body)] : []));
  return [
    ...loops,
    ...partsOf(termsIn(statements)).flatMap((part) => (part.op === 'reduce' ? [part.operands[0]] : [])),
  ];
}

export function packFor(space: Space, statements: readonly Statement[], rows: number): Pack {
  const isGather = (part: Term): part is Element => part.op === 'element' && part.operands[0].op === 'column';
  const slots: Slot[] = [];
  for (const part of partsOf(termsIn(statements), (whole) => (isGather(whole) ? [] : whole.operands))) {
    const [source, storage] =
      isGather(part) && !isContiguous(part) ? [part.operands[0], part.storage] : [part, undefined];
    const isNew =
      source.op === 'column' &&
      !slots.some((slot) => slot.column === source.column && slot.storage?.size === storage?.size);
    if (isNew) slots.push({ column: source.column, storage });
  }
  return { slots, address: space.pack(slots, rows) };
}

/** The factor and the logarithm of a term that is a multiple of a logarithm. */
function asLogarithm(term: Term, factor = 1): [number, Term] | undefined {
  const [x, y] = term.operands;
  if (isApplication(term, 'negate')) return asLogarithm(x, -factor);
  if (isApplication(term, '*') && x.op === 'constant') return asLogarithm(y, factor * x.value);
  return isApplication(term, 'log') ? [factor, term] : undefined;
}

interface Accumulation {
  readonly start: Code;
  readonly turn: Code;
  readonly total: Code;
}

/** A sum of logarithms is the logarithm of a product, whose exponent is kept apart. It is NaN if a factor is extreme. */
function logProduct(emitter: RowEmitter, factor: number, { operands: [operand] }: Term): Accumulation {
  const { arithmetic } = emitter;
  const { constant, add, multiply } = arithmetic;
  const [product, exponent, turns, isWild, next] = Array.from({ length: 5 }, arithmetic.newLocal);
  const isTame = v128.and(f64x2.greater(next.get, constant(1e-300)), f64x2.less(next.get, constant(1e300)));
  const check = isWild.set(v128.or(isWild.get, v128.not(isTame)));
  const rescale = [splitExponent(arithmetic, product, turns), exponent.set(add(exponent.get, turns.get))];
  const grow = product.set(multiply(product.get, next.keep(emitter.number(operand))));
  const result = (): Code => v128.or(multiply(logarithm(arithmetic, product, exponent), constant(factor)), isWild.get);
  const start = product.set(constant(1));
  // A block of factors near 1 cannot overflow, so it is rescaled only at its end.
  const isMild = operand.low > 0 && Math.max(operand.high, 1 / operand.low) ** rowsInBlock < 1e300;
  if (isMild) return { start, turn: grow, total: [next.set(product.get), check, rescale, result()] };
  return { start, turn: [grow, check, rescale], total: result() };
}

/** What every row adds to one cell is summed in a register. */
function accumulated(emitter: RowEmitter, value: Term): Accumulation {
  const { add, newLocal } = emitter.arithmetic;
  const addends = addendsOf(value);
  const logarithms = addends.flatMap((addend) => [asLogarithm(addend)].filter((each) => each !== undefined));
  const rest =
    logarithms.length === 0 ? value : addends.filter((addend) => asLogarithm(addend) === undefined).reduce(plus, zero);
  const sum = newLocal();
  const parts = [
    { start: [], turn: sum.set(add(sum.get, emitter.number(rest))), total: sum.get },
    ...logarithms.map((each) => logProduct(emitter, ...each)),
  ];
  return {
    start: parts.map(({ start }) => start),
    turn: parts.map(({ turn }) => turn),
    total: parts.map(({ total }): Code => total).reduce((all, each) => add(all, each)),
  };
}

function pairLoop(around: Surroundings, statements: readonly Statement[], end: Local): Code {
  const { row, pointer, slots, space, newLocal } = around;
  const emitter = new RowEmitter(around, true);
  const [starts, ends]: Code[][] = [[], []];
  const turn = statements.map((statement) => {
    if (statement.kind !== 'add' || statement.target.operands[0].op !== 'constant') return emitter.statement(statement);
    const { storage, operands } = statement.target;
    const sum = accumulated(emitter, statement.value);
    const [address, total] = [space.baseOf(storage) + 8 * operands[0].low, newLocal('v128')];
    const both = f64.add(f64x2.lane(0, total.keep(sum.total)), f64x2.lane(1, total.get));
    starts.push(sum.start);
    ends.push(f64.store(address, i32.constant(0), f64.add(f64.load(address, i32.constant(0)), both)));
    return sum.turn;
  });
  const advance = pointer.set(i32.add(pointer.get, i32.constant(slots.length * pairBytes)));
  const hasPair = i32.less(i32.add(row.get, i32.constant(1)), end.get);
  const loop = repeat([turn, advance, row.set(i32.add(row.get, i32.constant(2)))], hasPair);
  return when(hasPair, [emitter.prologue, starts, loop, ends]);
}

/** Takes the first row and the one after the last. With `isReversed`, rows that need each other go last to first. */
function sweepBody(
  shared: Pick<Surroundings, 'space' | 'hostFunctions'>,
  statements: readonly Statement[],
  { slots, address }: Pack,
  { size, isSequential, isReversed }: Order,
): FunctionBody {
  return ([row, end], newLocal) => {
    const pointer = newLocal('i32');
    const around = { ...shared, newLocal, slots, row, pointer, repeated: repeatedKeys(termsIn(statements)) };
    const pairAddress = i32.multiply(i32.shiftRight(row.get, i32.constant(1)), i32.constant(slots.length * pairBytes));
    const locate = pointer.set(
      i32.add(
        i32.add(pairAddress, i32.shiftLeft(i32.and(row.get, i32.constant(1)), i32.constant(3))),
        i32.constant(address),
      ),
    );
    const oneRow = (): Code => {
      const emitter = new RowEmitter(around, false);
      return [locate, statements.map((statement) => emitter.statement(statement))];
    };
    const hasPairs = size > 1 && !isSequential && countsIn(statements).every(({ depth }) => depth === 0);
    if (hasPairs)
      return [
        locate,
        pairLoop(around, statements, end),
        size % 2 === 1 ? when(i32.less(row.get, end.get), oneRow()) : [],
        row.get,
      ];
    if (!isReversed) return [repeat(oneRow(), i32.less(row.keep(i32.add(row.get, i32.constant(1))), end.get)), row.get];
    const first = newLocal('i32');
    return [
      first.set(row.get),
      row.set(end.get),
      repeat([row.set(i32.subtract(row.get, i32.constant(1))), oneRow()], i32.less(first.get, row.get)),
      row.get,
    ];
  };
}

/** Returns the index of a function like that of `sweepBody`. */
export function defineSweep(
  builder: ModuleBuilder,
  shared: Pick<Surroundings, 'space' | 'hostFunctions'>,
  statements: readonly Statement[],
  pack: Pack,
  order: Order,
): number {
  const signature = { parameters: ['i32', 'i32'], result: 'i32' } as const;
  const sums = statements.flatMap((each) =>
    each.kind === 'add' && each.target.depth === 0 ? addendsOf(each.value) : [],
  );
  const logarithms = new Set(sums.flatMap((addend) => asLogarithm(addend)?.[1].key ?? []));
  const { size, isSequential } = order;
  const stages = isSequential
    ? [statements]
    : stagesOf(statements, size, () => shared.space.newScratch(size), logarithms);
  const indices = stages.map((stage) => builder.define(signature, sweepBody(shared, stage, pack, order)));
  if (isSequential || (indices.length === 1 && size <= rowsInBlock)) return indices[0];
  return builder.define(signature, ([row, end], newLocal) => {
    const next = newLocal('i32');
    const limit = next.set(
      select(next.keep(i32.add(row.get, i32.constant(rowsInBlock))), end.get, i32.less(next.get, end.get)),
    );
    return [
      repeat(
        [limit, indices.map((index) => drop(call(index, row.get, next.get)))],
        i32.less(row.keep(next.get), end.get),
      ),
      row.get,
    ];
  });
}
