// What clients are told of a plan.
import { elementName, indicesAt, sizeOf } from '../math/array.js';
import type { Outline } from './outline.js';
import type { Plan, PlanVariable } from './plan.js';

export interface PlanDescription extends Outline {
  readonly variables: readonly { name: string; role: PlanVariable['role']; shape: readonly number[] | null }[];
}

export function describePlan({ variables, outline }: Plan): PlanDescription {
  return {
    variables: [...variables.values()].map(({ name, role, shape = null }) => ({ name, role, shape })),
    ...outline,
  };
}

/** `a[2]` to `a[north]`, where a text column is what indexes `a`. */
export function labelsOf({ variables }: Plan): Map<string, string> {
  const labels = new Map<string, string>();
  for (const { name, shape, levels } of variables.values()) {
    for (let offset = 0; shape !== undefined && levels !== undefined && offset < sizeOf(shape); offset++) {
      const indices = indicesAt(shape, offset);
      labels.set(
        elementName(name, indices),
        `${name}[${indices.map((index, axis) => levels[axis]?.[index - 1] ?? index)}]`,
      );
    }
  }
  return labels;
}
