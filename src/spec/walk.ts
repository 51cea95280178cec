// Ways to visit and to rewrite the expressions and statements of a spec.
import type { DistributionCall, Expression, Statement } from './model.js';

/** The operands of a call, or the indices of a variable. */
export function childrenOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'call') return expression.operands;
  return expression.kind === 'variable' ? (expression.indices?.filter((index) => index !== null) ?? []) : [];
}

function preorder<Node>(roots: readonly Node[], below: (node: Node) => readonly Node[]): Node[] {
  const visited: Node[] = [];
  const waiting = roots.toReversed();
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    visited.push(node);
    for (const child of below(node).toReversed()) waiting.push(child);
  }
  return visited;
}

/** An expression and all that are inside it, each before its own parts. */
export function allExpressions(expression: Expression): Expression[] {
  return preorder([expression], childrenOf);
}

/** The statements directly inside a loop or the branches of an `if`. */
export function statementsIn(statement: Statement): readonly Statement[] {
  if (statement.kind === 'if') return [...statement.consequent, ...statement.alternative];
  return statement.kind === 'for' ? statement.body : [];
}

/** The statements of a block at every depth, in the order of the text. */
export function allStatements(block: readonly Statement[]): Statement[] {
  return preorder(block, statementsIn);
}

/** The arguments of a distribution, then its bounds. */
export function inputsOf({ arguments: given, bounds }: DistributionCall): Expression[] {
  return [...given.map(({ value }) => value), bounds?.lower, bounds?.upper].filter((input) => input !== undefined);
}

/** What a statement itself reads: the indices of its target but not the target, and nothing of inner statements. */
export function expressionsOf(statement: Statement): Expression[] {
  switch (statement.kind) {
    case 'map':
      return [...childrenOf(statement.target), statement.value];
    case 'assume':
      return [...childrenOf(statement.target), ...inputsOf(statement.distribution)];
    case 'observe':
      return [statement.value, ...inputsOf(statement.distribution)];
    case 'if':
      return [statement.test];
    case 'for':
      return [statement.over];
    default:
      return [statement.value];
  }
}

/** A copy with each operand or index replaced. */
export function mapChildren<Kind extends Expression>(
  expression: Kind,
  replace: (child: Expression) => Expression,
): Kind {
  if (expression.kind === 'call') return { ...expression, operands: expression.operands.map((each) => replace(each)) };
  if (expression.kind !== 'variable' || expression.indices === undefined) return expression;
  return { ...expression, indices: expression.indices.map((index) => index && replace(index)) };
}

/** Rewrites from the leaves up: `replace` sees each expression with its parts already rewritten. */
export function rewriteExpression(expression: Expression, replace: (part: Expression) => Expression): Expression {
  return replace(mapChildren(expression, (child) => rewriteExpression(child, replace)));
}
