// Reverse-mode differentiation of one term, into statements that add to the adjoints of the cells that it reads.
import { allOf, apply, choose, plus, times } from '../terms/apply.js';
import { partialOf } from '../terms/derivative.js';
import type { Storage } from '../terms/storage.js';
import { isApplication, isConstant, one, type Term, zero } from '../terms/term.js';
import { cellOf, type Element } from './sheet.js';

export type Statement =
  | { readonly kind: 'set' | 'add'; readonly target: Element; readonly value: Term }
  | { readonly kind: 'loop'; readonly id: number; readonly count: Term; readonly body: readonly Statement[] };

/** Gives nothing for a storage that the gradient does not pass through. */
export type AdjointOf = (storage: Storage) => Storage | undefined;

/** An adjoint that counts only where the tests hold. Elsewhere it may be NaN, so it is never just multiplied by 0. */
interface Share {
  readonly tests: readonly Term[];
  readonly adjoint: Term;
}

/** Whether a term reads any storage that passes the test. */
export function readsAny(isWanted: (storage: Storage) => boolean): (term: Term) => boolean {
  const known = new Map<string, boolean>();
  const reads = (term: Term): boolean => {
    if (term.isKnown) return false;
    const found =
      known.get(term.key) ?? ((term.op === 'element' && isWanted(term.storage)) || term.operands.some(reads));
    known.set(term.key, found);
    return found;
  };
  return reads;
}

/** Shares under the same tests are summed, and those under more tests join the ones under fewer. */
function merged(shares: readonly Share[]): Share {
  const isCommon = (test: Term): boolean => shares.every(({ tests }) => tests.some(({ key }) => key === test.key));
  const guarded = ({ tests, adjoint }: Share): Term =>
    choose(allOf(tests.filter((test) => !isCommon(test))), adjoint, zero);
  return { tests: shares[0].tests.filter(isCommon), adjoint: shares.map(guarded).reduce(plus) };
}

/** Each part after all that use it. The bodies of reductions are left to their own loops. */
function usersFirst(root: Term, isActive: (term: Term) => boolean): Term[] {
  const [order, seen] = [[] as Term[], new Set<string>()];
  const visit = (term: Term): void => {
    if (seen.has(term.key) || !isActive(term)) return;
    seen.add(term.key);
    if (term.op === 'apply') term.operands.forEach(visit);
    order.push(term);
  };
  visit(root);
  return order.reverse();
}

function slopeOfBody(reduction: Term & { op: 'reduce' }): Term {
  const body = reduction.operands[1];
  if (reduction.name === '+') return one;
  return reduction.name === '*' ? apply('/', reduction, body) : apply('==', body, reduction);
}

export function reverse(root: Term, seed: Term, adjointOf: AdjointOf, tests: readonly Term[] = []): Statement[] {
  const isActive = readsAny((storage) => adjointOf(storage) !== undefined);
  const shares = new Map<string, Share[]>([[root.key, [{ tests, adjoint: seed }]]]);
  const pass = (term: Term, share: Share): void => void shares.set(term.key, [...(shares.get(term.key) ?? []), share]);
  return usersFirst(root, isActive).flatMap((term): Statement[] => {
    if (!shares.has(term.key)) return [];
    const share = merged(shares.get(term.key) as Share[]);
    const [first, second, third] = term.operands;
    if (term.op === 'element') {
      const storage = adjointOf(term.storage);
      return storage === undefined
        ? []
        : [{ kind: 'add', target: cellOf(storage, first), value: choose(allOf(share.tests), share.adjoint, zero) }];
    }
    if (term.op === 'reduce') {
      return [
        {
          kind: 'loop',
          id: term.id,
          count: first,
          body: reverse(second, times(share.adjoint, slopeOfBody(term)), adjointOf, share.tests),
        },
      ];
    }
    if (isApplication(term, 'ifelse')) {
      pass(second, { ...share, tests: [...share.tests, first] });
      pass(third, { ...share, tests: [...share.tests, apply('!', first)] });
    } else if (term.op === 'apply') {
      for (const [place, operand] of term.operands.entries()) {
        const partial = isActive(operand) ? partialOf(term, place) : zero;
        const adjoint = isConstant(partial, -1) ? apply('negate', share.adjoint) : times(share.adjoint, partial);
        if (!isConstant(partial, 0)) pass(operand, { ...share, adjoint });
      }
    }
    return [];
  });
}
