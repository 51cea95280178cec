// Bounds on the depth of a model, so that every later pass over it may recurse.
import { type Position, Problem } from '../problem/problem.js';
import type { Expression } from '../spec/model.js';
import { childrenOf } from '../spec/walk.js';

export const nestingLimit = 200;
export const expressionDepthLimit = 2000;

export function nestingProblem(at: Position): Problem {
  return new Problem('too-deep', `The model is nested beyond the limit of ${nestingLimit} levels.`, at);
}

/** A chain such as `a + b + c + …` is not nested as written, but its tree is as deep as it is long. */
export function checkDepth(expression: Expression, at: Position): void {
  let level: readonly Expression[] = [expression];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > expressionDepthLimit) {
      const detail = `This expression chains operations beyond the limit of ${expressionDepthLimit}.`;
      throw new Problem('too-deep', `${detail} Split it, or use sum() over a vector.`, at);
    }
    level = level.flatMap(childrenOf);
  }
}
