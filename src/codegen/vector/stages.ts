// Cuts the statements of a long sheet into stages, each a short loop over a block of rows. In one long loop the
// processor waits on each row's chain of operations and runs out of registers; short loops let it overlap rows.
import type { Statement } from '../../plan/smooth/reverse.js';
import { cellOf, rowNumbers } from '../../plan/smooth/sheet.js';
import { rangeOf } from '../../plan/terms/range.js';
import { rewriter, withOperands } from '../../plan/terms/rewrite.js';
import type { Storage } from '../../plan/terms/storage.js';
import type { Term } from '../../plan/terms/term.js';
import { repeatedKeys } from '../sharing.js';
import { needsHost } from './arithmetic.js';

/** In instructions, roughly. */
const [stageCost, leastShared, leastOperand] = [48, 3, 6];
/** A sum holds a register for the whole loop, and there are only sixteen. */
const registerCost = 4;
const fewestRows = 40;

function isLong(term: Term): boolean {
  return term.op === 'apply' && (term.name === 'exp' || term.name === 'log' || needsHost(term.name));
}

function costOf(term: Term): number {
  if (term.op === 'element') return term.operands[0].isKnown ? 1 : term.size;
  if (isLong(term) || term.op === 'reduce') return stageCost;
  return term.operands.reduce((total, operand) => total + costOf(operand), 1);
}

/** `newScratch` gives cells for one number of each row of a block. A logarithm that is only summed over rows stays where it is. */
export function stagesOf(
  statements: readonly Statement[],
  size: number,
  newScratch: () => Storage,
  summedLogarithms: ReadonlySet<string>,
): Statement[][] {
  if (size < fewestRows || statements.some(({ kind }) => kind === 'loop')) return [[...statements]];
  const plain = statements.filter((statement) => statement.kind !== 'loop');
  const repeated = repeatedKeys(plain.map(({ value }) => value));
  const rows = rowNumbers(size);
  const cuts = new Map<string, Statement & { kind: 'set' | 'add' }>();
  const cut = (value: Term, leastCost: number): Term => {
    if (costOf(value) < leastCost) return value;
    const statement = cuts.get(value.key) ?? {
      kind: 'set',
      target: cellOf(Object.assign(newScratch(), { range: { ...rangeOf(value), isWhole: false } }), rows),
      value,
    };
    cuts.set(value.key, statement);
    return statement.target;
  };
  const staged = rewriter((part, rewritten) => {
    if (part.op !== 'apply') return part.op === 'reduce' ? cut(part, 0) : part;
    const operands = part.operands.map(rewritten);
    const whole = withOperands(part, operands);
    if (summedLogarithms.has(part.key) && !repeated.has(part.key)) return whole;
    if (isLong(part))
      return cut(
        withOperands(
          part,
          operands.map((operand) => cut(operand, leastOperand)),
        ),
        0,
      );
    const isOverlong = costOf(whole) > stageCost && !operands.some(holdsLogarithm);
    const short = isOverlong
      ? withOperands(
          part,
          operands.map((operand) => cut(operand, stageCost / 3)),
        )
      : whole;
    return repeated.has(part.key) ? cut(short, leastShared) : short;
  });
  const last = plain.map((statement) => ({ ...statement, value: staged(statement.value) }));
  const stages: Statement[][] = [];
  let cost = Infinity;
  for (const statement of [...cuts.values(), ...last]) {
    const own = costOf(statement.value) + (statement.target.depth === 0 ? registerCost : 2);
    cost += own;
    if (cost > stageCost) {
      cost = own;
      stages.push([]);
    }
    stages[stages.length - 1].push(statement);
  }
  return stages;
}

function holdsLogarithm(term: Term): boolean {
  return isLong(term) || (term.op === 'apply' && term.operands.some(holdsLogarithm));
}
