// The functions that are generated for a plate.
import type { StaticPlate } from '../plan/plan.js';
import { type ScopedPlate, termsOf } from '../plan/plate.js';
import type { Term } from '../plan/terms/term.js';
import { bytesOf, Emitter, type Linkage } from './emitter.js';
import type { FunctionBody, Local } from './module.js';
import { journalEntryBytes, registers } from './registers.js';
import { invariantsOf } from './sharing.js';
import { type Code, drop, f64, i32, i64, repeat, when } from './wasm.js';

/** A plate, and where it has scopes for nodes, the level of their template. */
export interface Source {
  readonly plate: StaticPlate | ScopedPlate;
  readonly level: number;
}

const origin = i32.constant(0);

/** Writes the values of some terms as operands. Takes a node, and gives 0 if they have a fault. */
export function listKernel(linkage: Linkage, { level }: Source, terms: readonly Term[]): FunctionBody {
  return ([node], newLocal) => {
    const emitter = new Emitter(linkage, newLocal, node, level, terms);
    const list = (): Code => [
      terms.map((term) => emitter.each(term, (value) => emitter.pushOperand(value))),
      i32.constant(1),
    ];
    return [i32.store(registers.operandCount, origin, origin), emitter.attempt('i32', list, origin)];
  };
}

/**
 * Computes the values or the terms of a run of nodes, and journals what it overwrites. Takes the first node and the
 * one after the last, and gives the change in the sum of their terms. `output` is the cell of a map's node.
 */
export function sweepKernel(linkage: Linkage, { plate, level }: Source, output?: Term): FunctionBody {
  const value = plate.value as Term;
  const { termBase } = linkage.layout;
  const termOffset = 'slot' in plate ? plate.slot + 1 : termBase + plate.firstNode;
  return ([node, end], newLocal) => {
    const emitter = new Emitter(linkage, newLocal, node, level, termsOf(plate));
    const [journal, cell] = [newLocal('i32'), newLocal('i32')];
    const [change, old, fresh, term] = Array.from({ length: 4 }, () => newLocal('f64'));
    const locate = (where: Code): Code => old.set(f64.load(0, bytesOf(cell.keep(where))));
    const overwrite = (by: Local): Code => [
      i32.store(0, journal.get, cell.get),
      f64.store(8, journal.get, old.get),
      journal.set(i32.add(journal.get, i32.constant(journalEntryBytes))),
      f64.store(0, bytesOf(cell.get), by.get),
    ];
    const differs = (by: Local): Code => i64.differs(i64.bitsOf(old.get), i64.bitsOf(by.get));
    const locateTerm = locate(i32.add(node.get, i32.constant(termOffset)));
    const replaceTerm = [overwrite(term), change.set(f64.add(change.get, f64.subtract(term.get, old.get)))];
    const density = (): Code => {
      if (plate.role.kind !== 'assume') return emitter.number(value);
      const tracked = plate.operands?.filter(({ isTracked }) => isTracked) ?? [];
      const reads = tracked.map((operand) => emitter.each(operand, drop));
      emitter.isLogging = false;
      return [reads, emitter.number(value)];
    };
    const weighNode = (): Code => [
      term.set(emitter.attempt('f64', density, f64.constant(-Infinity))),
      locateTerm,
      replaceTerm,
    ];
    const mapNode = (target: Term): Code => [
      term.set(f64.constant(0)),
      fresh.set(
        emitter.attempt('f64', () => emitter.number(value), [
          term.set(f64.constant(-Infinity)),
          f64.constant(Number.NaN),
        ]),
      ),
      locate(emitter.integer(target)),
      when(differs(fresh), overwrite(fresh)),
      value.mayFault ? [locateTerm, when(differs(term), replaceTerm)] : [],
    ];
    const isInvariant = (part: Term): boolean =>
      part.depth === 0 && part.indices.length === 0 && !part.mayFault && !part.isTracked;
    return [
      journal.set(i32.load(registers.journalEnd, origin)),
      'slot' in plate || plate.size === 1 ? [] : emitter.hold(invariantsOf(value, isInvariant, true)),
      repeat(
        output === undefined ? weighNode() : mapNode(output),
        i32.less(node.keep(i32.add(node.get, i32.constant(1))), end.get),
      ),
      i32.store(registers.journalEnd, origin, journal.get),
      change.get,
    ];
  };
}
