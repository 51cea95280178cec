// Finds the built-in that a name stands for, or says that there is none.
import type { Distribution } from '../../distributions/distribution.js';
import { distributions } from '../../distributions/registry.js';
import type { LanguageFunction } from '../../functions/function.js';
import { functions } from '../../functions/registry.js';
import { type Position, Problem } from '../../problem/problem.js';
import { suggestion } from '../../problem/suggestion.js';
import type { CallExpression, DistributionCall, ModelSpec } from '../../spec/model.js';
import { allExpressions, allStatements, expressionsOf } from '../../spec/walk.js';

/** Functions that may stand on the right of `~`, where data then fix their value. */
export const observableSums: readonly string[] = ['dsum', 'sum'];

export function unknownVariable(name: string, known: Iterable<string>, at: Position): never {
  const detail = `${name} is not in the data, and nothing defines it here.${suggestion(name, known)}`;
  throw new Problem('unknown-variable', detail, { ...at, variable: name });
}

export function checkArgumentCount(name: string, parameters: readonly string[], count: number, at: Position): void {
  if (count === parameters.length) return;
  const wanted = `${parameters.length} ${parameters.length === 1 ? 'argument' : 'arguments'}`;
  throw new Problem('wrong-argument-count', `${name}(${parameters.join(', ')}) takes ${wanted}, not ${count}.`, at);
}

/** `own` names the model's functions, where the call is a model's and not a formula's. */
export function builtInFunction({ name, operands, at }: CallExpression, own?: Iterable<string>): LanguageFunction {
  const entry = functions.get(name);
  if (entry === undefined || (entry.isInternal && own !== undefined)) {
    const known = [...functions].flatMap(([each, { isInternal }]) => (isInternal ? [] : [each]));
    throw new Problem(
      'unknown-function',
      `There is no function ${name}.${suggestion(name, [...(own ?? []), ...known])}`,
      at,
    );
  }
  const isVariadic = entry.kind === 'structural' && entry.isVariadic && operands.length > 0;
  if (!isVariadic) checkArgumentCount(name, entry.parameters, operands.length, at);
  return entry;
}

export function familyOf({ name, arguments: given, at }: DistributionCall): Distribution {
  const family = distributions.get(name);
  if (family === undefined) {
    const hint = suggestion(name, [...distributions.keys(), ...observableSums]);
    throw new Problem('unknown-distribution', `There is no distribution ${name}.${hint}`, at);
  }
  checkArgumentCount(
    name,
    family.parameters.map((parameter) => parameter.name),
    given.length,
    at,
  );
  return family;
}

/** Also in statements that never run. */
export function checkNames(spec: ModelSpec): void {
  const own = new Map(spec.functions.map(({ name, parameters }) => [name, parameters]));
  for (const statement of allStatements([...spec.body, ...spec.functions.flatMap(({ body }) => body)])) {
    if ('distribution' in statement && !observableSums.includes(statement.distribution.name))
      familyOf(statement.distribution);
    for (const part of expressionsOf(statement).flatMap(allExpressions)) {
      if (part.kind !== 'call') continue;
      const parameters = own.get(part.name);
      if (parameters === undefined) builtInFunction(part, own.keys());
      else checkArgumentCount(part.name, parameters, part.operands.length, part.at);
    }
  }
}
