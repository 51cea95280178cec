// The rules of form that hold for a model however it was written.
import { describePosition, type Position, Problem } from '../problem/problem.js';
import type { ModelSpec } from '../spec/model.js';
import { allStatements } from '../spec/walk.js';

function refuseRepeats(entries: readonly { name: string; at: Position }[], role: string): void {
  const seen = new Map<string, Position>();
  for (const { name, at } of entries) {
    const first = seen.get(name);
    if (first !== undefined) {
      const detail = `The ${role} ${name} appears twice, first at ${describePosition(first)}.`;
      throw new Problem('duplicate-name', detail, { ...at, variable: name });
    }
    seen.set(name, at);
  }
}

export function checkSpec(spec: ModelSpec): ModelSpec {
  refuseRepeats(spec.declarations, 'declaration of');
  refuseRepeats(spec.functions, 'function');
  for (const { parameters, at } of spec.functions) {
    const located = parameters.map((name) => ({ name, at }));
    refuseRepeats(located, 'parameter');
  }
  const stray = allStatements([...spec.dataBlock, ...spec.body]).find(({ kind }) => kind === 'return');
  if (stray !== undefined) throw new Problem('syntax-error', 'A return can stand only in a function.', stray.at);
  return spec;
}
