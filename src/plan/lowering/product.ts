// A model's own `*`, in which 0 times infinity is 0 as in JAGS: likelihoods written by hand rely on `0 * log(0)`.
import { allOf, apply, choose, times } from '../terms/apply.js';
import { constant, partsOf, type Term, zero } from '../terms/term.js';

/** These hand an infinite operand on to their result. */
const carriers = new Set(['+', '-', '*', '/', 'negate', 'ifelse', 'then']);

function carried(term: Term): readonly Term[] {
  if (term.op === 'require' || term.op === 'reduce') return [term.operands[1]];
  return term.op === 'apply' && carriers.has(term.name) ? term.operands : [];
}

function isSource(term: Term): boolean {
  const [operand] = term.operands;
  if (term.op === 'apply')
    return (term.name === 'log' && operand.low <= 0) || (term.name === 'log1p' && operand.low <= -1);
  const isData = term.op === 'constant' || (term.op === 'element' && term.storage.range !== undefined);
  return isData && !Number.isFinite(term.high - term.low);
}

/** Only where a logarithm or the data can make it infinite, so that other products stay plain for every analysis. */
function spared(factor: Term, other: Term): Term {
  if (other.low > 0 || other.high < 0 || !partsOf([factor], carried).some(isSource)) return factor;
  const tests = [apply('==', apply('abs', factor), constant(Infinity)), apply('==', other, zero)];
  // A test that the data fix goes first: where it never holds, the whole guard folds away.
  return choose(allOf(factor.isKnown ? tests : tests.toReversed()), zero, factor);
}

export function product([x, y]: readonly Term[]): Term {
  return times(spared(x, y), spared(y, x));
}
