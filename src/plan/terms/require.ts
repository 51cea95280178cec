// Terms that have a fault unless a test holds.
import { absent } from '../../math/array.js';
import { allOf, apply } from './apply.js';
import type { Fault } from './fault.js';
import { type Range, rangeOf } from './range.js';
import { constant, isApplication, makeTerm, type Term } from './term.js';

export function conjunctsOf(test: Term): Term[] {
  return isApplication(test, '&&') ? test.operands.flatMap(conjunctsOf) : [test];
}

/** Overlooks NaN: a check of wholeness catches it in an index, and in a parameter it makes the density NaN. */
function isSurelyTrue(test: Term): boolean {
  if (test.op === 'constant') return test.value !== 0;
  if (test.op !== 'apply') return false;
  const [x, y] = test.operands;
  if (test.name === '==') return x.key === y.key && x.isWhole;
  if (test.name === '>=') return x.low >= y.high;
  if (test.name === '<=') return x.high <= y.low;
  return (test.name === '>' && x.low > y.high) || (test.name === '<' && x.high < y.low);
}

/** What the tests prove about a value that has passed them. */
function narrowed(value: Term, tests: readonly Term[]): Range {
  let { low, high, isWhole } = rangeOf(value);
  for (const test of tests) {
    const [left, right] = test.operands;
    if (test.op !== 'apply' || left.key !== value.key) continue;
    if (test.name === '>=') low = Math.max(low, right.low);
    if (test.name === '<=') high = Math.min(high, right.high);
    if (test.name === '==' && isApplication(right, 'floor') && right.operands[0].key === value.key) isWhole = true;
  }
  return low <= high ? { low, high, isWhole: isWhole && Number.isFinite(high - low) } : rangeOf(value);
}

export function required(test: Term, value: Term, fault: Fault, shown: readonly Term[] = []): Term {
  const open = conjunctsOf(test).filter((conjunct) => !isSurelyTrue(conjunct));
  if (open.length === 0) return value;
  const traits = { ...narrowed(value, open), mayFault: true };
  return makeTerm({ op: 'require', fault }, fault.text, [allOf(open), value, ...shown], traits);
}

export function isWholeTest(value: Term): Term {
  return apply('==', value, apply('floor', value));
}

export function isPresentTest(value: Term): Term {
  return apply('!=', value, constant(absent));
}

/** The term inside any checks around it. */
export function unchecked(term: Term): Term {
  return term.op === 'require' || isApplication(term, 'then') ? unchecked(term.operands[1]) : term;
}
