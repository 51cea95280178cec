// A model's own `*`, in which 0 times infinity is 0 as in JAGS: likelihoods written by hand rely on `0 * log(0)`.
// Only a product that is at risk gets a guard, so that the others stay plain for every analysis.
import { distributions } from '../../distributions/registry.js';
import type { Expression } from '../../spec/model.js';
import { allOf, apply, choose, times } from '../terms/apply.js';
import { unchecked } from '../terms/require.js';
import { constant, partsOf, type Term, zero } from '../terms/term.js';
import type { Survey } from './survey.js';

/** These hand an infinite operand on to their result. */
const carriers = new Set(['+', '-', '*', '/', 'negate', 'ifelse', 'then', 'sum']);
const logarithms = new Set(['log', 'log1p', 'logit', 'cloglog']);

function carried(term: Term): readonly Term[] {
  if (term.op === 'require' || term.op === 'reduce') return [term.operands[1]];
  return term.op === 'apply' && carriers.has(term.name) ? term.operands : [];
}

export class Products {
  /** Random variables that are computed from a logarithm. */
  private readonly unbounded = new Set<string>();

  constructor(private readonly survey: Survey) {
    const reachesLogarithm = (part: Expression): boolean => {
      if (part.kind === 'variable') return this.unbounded.has(part.name);
      if (part.kind !== 'call') return false;
      return logarithms.has(part.name) || (carriers.has(part.name) && part.operands.some(reachesLogarithm));
    };
    for (const name of survey.valueGroups.flat().filter((each) => !survey.isFixed(each))) {
      const definers = survey.definers.get(name) ?? [];
      if (definers.some(({ statement }) => statement.kind === 'map' && reachesLogarithm(statement.value)))
        this.unbounded.add(name);
    }
  }

  of(x: Term, y: Term): Term {
    return times(this.spared(x, y), this.spared(y, x));
  }

  private spared(factor: Term, other: Term): Term {
    if (!this.mayBeZero(other) || !partsOf([factor], carried).some((part) => this.mayBeInfinite(part))) return factor;
    const tests = [apply('==', apply('abs', factor), constant(Infinity)), apply('==', other, zero)];
    // A test that the data fix goes first: where it never holds, the whole guard folds away.
    return choose(allOf(factor.isKnown ? tests : tests.toReversed()), zero, factor);
  }

  /** With a chance above 0, which a continuous draw does not have. */
  private mayBeZero(term: Term): boolean {
    if (term.low > 0 || term.high < 0) return false;
    const read = unchecked(term);
    const isContinuousDraw = read.op === 'element' && !read.storage.isFixed && this.isContinuous(read.storage.name);
    return !isContinuousDraw;
  }

  private isContinuous(name: string): boolean | undefined {
    return this.survey.definers.get(name)?.every(({ statement }) => {
      const family = statement.kind === 'assume' ? distributions.get(statement.distribution.name) : undefined;
      return family?.kind === 'multivariate' ? family.constraint === 'real' : family?.isDiscrete === false;
    });
  }

  private mayBeInfinite(term: Term): boolean {
    const [operand] = term.operands;
    if (term.op === 'apply')
      return (term.name === 'log' && operand.low <= 0) || (term.name === 'log1p' && operand.low <= -1);
    if (term.op === 'element' && this.unbounded.has(term.storage.name)) return true;
    const isData = term.op === 'constant' || (term.op === 'element' && term.storage.range !== undefined);
    return isData && !Number.isFinite(term.high - term.low);
  }
}
