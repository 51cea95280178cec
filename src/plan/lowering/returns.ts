// Rewrites a function's body to have no `return`: it assigns its result to a name, and skips what would not have run.
import type { Position } from '../../problem/problem.js';
import type { Expression, Statement } from '../../spec/model.js';
import { allStatements } from '../../spec/walk.js';

/** Neither can be written in a model. */
export const resultName = 'the result';
const flagName = 'has returned';

function assignment(name: string, value: Expression, at: Position): Statement {
  return { kind: 'map', target: { kind: 'variable', name, at }, value, at };
}

function mayReturn(statement: Statement): boolean {
  return allStatements([statement]).some(({ kind }) => kind === 'return');
}

function surelyReturns(block: readonly Statement[]): boolean {
  return block.some(
    (each) =>
      each.kind === 'return' ||
      (each.kind === 'if' && surelyReturns(each.consequent) && surelyReturns(each.alternative)),
  );
}

function unlessReturned(block: readonly Statement[], at: Position): Statement {
  return { kind: 'if', test: { kind: 'variable', name: flagName, at }, consequent: [], alternative: block, at };
}

function rewritten(block: readonly Statement[]): Statement[] {
  const place = block.findIndex(mayReturn);
  if (place < 0) return [...block];
  const [before, statement, rest] = [block.slice(0, place), block[place], block.slice(place + 1)];
  const { at } = statement;
  if (statement.kind === 'return') {
    return [
      ...before,
      assignment(resultName, statement.value, at),
      assignment(flagName, { kind: 'number', value: 1 }, at),
    ];
  }
  if (statement.kind === 'for') {
    const body = [unlessReturned(rewritten(statement.body), at)];
    return [...before, { ...statement, body }, unlessReturned(rewritten(rest), at)];
  }
  if (statement.kind !== 'if') throw new Error(`A ${statement.kind} statement cannot return.`);
  // Where only one branch goes on, the rest moves into it, and no flag is read.
  const canMove = surelyReturns(statement.consequent) || surelyReturns(statement.alternative);
  const [consequent, alternative] = [statement.consequent, statement.alternative].map((branch) =>
    rewritten(canMove ? [...branch, ...rest] : branch),
  );
  return [
    ...before,
    { ...statement, consequent, alternative },
    ...(canMove ? [] : [unlessReturned(rewritten(rest), at)]),
  ];
}

export function withoutReturns(body: readonly Statement[], at: Position): Statement[] {
  return [assignment(flagName, { kind: 'number', value: 0 }, at), ...rewritten(body)];
}
