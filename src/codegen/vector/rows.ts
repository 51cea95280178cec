// Generates the code of one row of a sheet, or of two side by side. Nothing branches: both arms of a choice are computed.
import type { Statement } from '../../plan/smooth/reverse.js';
import type { Element } from '../../plan/smooth/sheet.js';
import { neutralOf } from '../../plan/terms/rewrite.js';
import { isConstant, type Term } from '../../plan/terms/term.js';
import type { Local, NewLocal } from '../module.js';
import type { Arithmetic } from '../series.js';
import { invariantsOf } from '../sharing.js';
import { type Code, call, drop, f64, i32, repeat, when } from '../wasm.js';
import { comparisons, instructions, logic, onPairs, pairExponential, pairLogarithm } from './arithmetic.js';
import { f64x2, v128 } from './simd.js';
import { pairBytes, rowsInBlock, type Slot, type Space } from './space.js';

export interface Surroundings {
  readonly space: Space;
  readonly newLocal: NewLocal;
  readonly hostFunctions: ReadonlyMap<string, number>;
  readonly slots: readonly Slot[];
  /** The number of the row, and the address of its first column. */
  readonly row: Local;
  readonly pointer: Local;
  /** The keys of the terms that are used more than once. */
  readonly repeated: ReadonlySet<string>;
}

interface Typed {
  readonly isMask: boolean;
  readonly code: Code;
}

/** Whether neighbouring rows have neighbouring cells, all within the storage. */
export function isContiguous({ operands: [offset], storage }: Element): boolean {
  return (
    offset.op === 'column' &&
    offset.column.values === undefined &&
    offset.column.step === 1 &&
    offset.low >= 0 &&
    offset.high < storage.size
  );
}

/** With one row, both lanes hold the same number. */
export class RowEmitter {
  readonly arithmetic: Arithmetic;
  private held = new Map<string, Typed>();
  private readonly counters: Local[] = [];
  private readonly invariants = new Map<string, Local>();
  /** Has to run before the loop over pairs. */
  readonly prologue: Code[] = [];

  constructor(
    private readonly around: Surroundings,
    private readonly isPair: boolean,
  ) {
    const arithmetic = onPairs(around.space, around.newLocal);
    this.arithmetic = { ...arithmetic, constant: (value) => this.invariant(String(value), arithmetic.constant(value)) };
  }

  number(term: Term): Code {
    const { isMask, code } = this.typed(term);
    return isMask ? v128.and(code, this.arithmetic.constant(1)) : code;
  }

  statement(statement: Statement): Code {
    if (statement.kind === 'loop') {
      const values = statement.body.flatMap((inner) => (inner.kind === 'loop' ? [] : [inner.value]));
      return this.loop(statement.id, statement.count, values, () =>
        statement.body.map((inner) => this.statement(inner)),
      );
    }
    const { kind, target, value } = statement;
    const { space, newLocal } = this.around;
    const [base, result, address] = [space.baseOf(target.storage), newLocal('v128'), newLocal('i32')];
    const compute = result.set(this.number(value));
    if (this.isPair && isContiguous(target)) {
      const stored = kind === 'add' ? f64x2.add(v128.load(base, address.get), result.get) : result.get;
      return [compute, v128.store(base, address.keep(this.offset(target, 0)), stored)];
    }
    // Lane by lane, since two rows may have the same cell.
    const write = (lane: number): Code => {
      const own = f64x2.lane(lane, result.get);
      return f64.store(
        base,
        address.keep(this.offset(target, lane)),
        kind === 'add' ? f64.add(f64.load(base, address.get), own) : own,
      );
    };
    return [compute, write(0), this.isPair ? write(1) : []];
  }

  /** The compiler keeps loads in their order, and so would hold the results of these long before their use. */
  private invariant(key: string, load: Code): Code {
    if (!this.isPair) return load;
    if (!this.invariants.has(key)) {
      const local = this.around.newLocal('v128');
      this.invariants.set(key, local);
      this.prologue.push(local.set(load));
    }
    return (this.invariants.get(key) as Local).get;
  }

  private mask(term: Term): Code {
    const { isMask, code } = this.typed(term);
    return isMask ? code : f64x2.differs(code, this.arithmetic.constant(0));
  }

  private typed(term: Term, isWanted = false): Typed {
    const held = this.held.get(term.key);
    if (held !== undefined) return held;
    const computed = this.compute(term);
    // To load again is cheaper than to keep a register.
    const isLoad = term.operands.length === 0 || (term.op === 'element' && term.operands[0].op === 'constant');
    if (isLoad || !(isWanted || this.around.repeated.has(term.key))) return computed;
    const local = this.around.newLocal('v128');
    this.held.set(term.key, { ...computed, code: local.get });
    return { ...computed, code: local.keep(computed.code) };
  }

  private compute(term: Term): Typed {
    const { pointer, slots } = this.around;
    const plain = (code: Code): Typed => ({ isMask: false, code });
    switch (term.op) {
      case 'constant':
        return plain(this.arithmetic.constant(term.value));
      case 'index':
        return plain(f64x2.splat(f64.fromI32(this.counters[term.id].get)));
      case 'column': {
        const place = slots.findIndex(({ column, storage }) => column === term.column && storage === undefined);
        return plain((this.isPair ? v128.load : v128.loadSplat)(place * pairBytes, pointer.get));
      }
      case 'element':
        return plain(term.operands[0].op === 'constant' ? this.invariant(term.key, this.load(term)) : this.load(term));
      case 'reduce':
        return plain(this.reduce(term));
      case 'apply':
        return this.apply(term);
      default:
        throw new Error(`A ${term.op} term is left in a smooth program.`);
    }
  }

  /** In bytes, within the storage. */
  private offset(cell: Element, lane: number): Code {
    const { storage, operands } = cell;
    const [offset] = operands;
    const { row, pointer, slots } = this.around;
    if (offset.op === 'constant')
      return i32.constant(offset.value >= 0 && offset.value < storage.size ? 8 * offset.value : 0);
    if (this.around.space.scratches.has(storage))
      return i32.shiftLeft(i32.and(row.get, i32.constant(rowsInBlock - 1)), i32.constant(3));
    if (offset.op === 'column') {
      if (isContiguous(cell))
        return i32.shiftLeft(i32.add(row.get, i32.constant(offset.column.start + lane)), i32.constant(3));
      const place = slots.findIndex((slot) => slot.column === offset.column && slot.storage?.size === storage.size);
      return i32.load(place * pairBytes + 8 * lane, pointer.get);
    }
    const { constant } = this.arithmetic;
    const safe = f64x2.minimum(f64x2.maximum(this.number(offset), constant(0)), constant(storage.size - 1));
    return i32.shiftLeft(i32.fromF64(f64x2.lane(lane, safe)), i32.constant(3));
  }

  private load(cell: Element): Code {
    const base = this.around.space.baseOf(cell.storage);
    if (this.isPair && isContiguous(cell)) return v128.load(base, this.offset(cell, 0));
    if (!this.isPair || cell.depth === 0) return v128.loadSplat(base, this.offset(cell, 0));
    const first = this.around.newLocal('v128');
    return [
      first.set(v128.loadSplat(base, this.offset(cell, 0))),
      v128.loadSecond(base, this.offset(cell, 1), first.get),
    ];
  }

  private loop(id: number, count: Term, bodies: readonly Term[], turn: () => Code): Code {
    const [last, counter] = [this.around.newLocal('i32'), this.around.newLocal('i32')];
    const invariants = bodies.flatMap((body) =>
      invariantsOf(
        body,
        (part) => part.indices.every((index) => index !== id && this.counters[index] !== undefined),
        true,
      ),
    );
    const start = [
      invariants.map((part) => drop(this.typed(part, true).code)),
      last.set(i32.fromF64(f64x2.lane(0, this.number(count)))),
      counter.set(i32.constant(1)),
    ];
    const [outerHeld, outerCounter] = [this.held, this.counters[id]];
    [this.held, this.counters[id]] = [new Map(outerHeld), counter];
    const turns = repeat(turn(), i32.atMost(counter.keep(i32.add(counter.get, i32.constant(1))), last.get));
    [this.held, this.counters[id]] = [outerHeld, outerCounter];
    return [start, when(i32.atMost(counter.get, last.get), turns)];
  }

  private reduce({ name, id, operands: [count, body] }: Term & { op: 'reduce' }): Code {
    const total = this.around.newLocal('v128');
    const combine = instructions.get(name) as (...operands: Code[]) => Code;
    const turns = this.loop(id, count, [body], () => total.set(combine(total.get, this.number(body))));
    return [total.set(this.arithmetic.constant(neutralOf[name])), turns, total.get];
  }

  private apply({ name, operands }: Term & { op: 'apply' }): Typed {
    const [x, y, z] = operands;
    const onMasks = logic.get(name);
    if (onMasks !== undefined) return { isMask: true, code: onMasks(...operands.map((operand) => this.mask(operand))) };
    if (name === 'ifelse') {
      if (isConstant(z, 0)) return { isMask: false, code: v128.and(this.number(y), this.mask(x)) };
      if (isConstant(y, 0)) return { isMask: false, code: v128.andNot(this.number(z), this.mask(x)) };
      return { isMask: false, code: v128.select(this.number(y), this.number(z), this.mask(x)) };
    }
    const numbers = operands.map((operand) => this.number(operand));
    const operation = comparisons.get(name) ?? instructions.get(name);
    if (operation !== undefined) return { isMask: comparisons.has(name), code: operation(...numbers) };
    if (name === 'exp') return { isMask: false, code: pairExponential(this.arithmetic, numbers[0]) };
    return {
      isMask: false,
      code: name === 'log' ? pairLogarithm(this.arithmetic, numbers[0]) : this.callOut(name, numbers),
    };
  }

  private callOut(name: string, operands: readonly Code[]): Code {
    const locals = operands.map(() => this.around.newLocal('v128'));
    const inLane = (lane: number): Code =>
      call(
        this.around.hostFunctions.get(name) as number,
        locals.map((local) => f64x2.lane(lane, local.get)),
      );
    const first = f64x2.splat(inLane(0));
    return [
      locals.map((local, place) => local.set(operands[place])),
      this.isPair ? f64x2.withSecond(first, inLane(1)) : first,
    ];
  }
}
