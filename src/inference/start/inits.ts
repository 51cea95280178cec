// The starting values that a user gives.
import type { DataSet } from '../../data/data-set.js';
import { findPart, sitesByCell } from '../../graph/elements.js';
import { labelOf } from '../../graph/explain.js';
import type { Graph } from '../../graph/graph.js';
import { absent, elementName, indicesAt, stridesOf } from '../../math/array.js';
import type { Plan } from '../../plan/plan.js';
import { Problem, type Warning } from '../../problem/problem.js';
import { suggestion } from '../../problem/suggestion.js';

/** One file often serves several variants of a model, so it may name variables that this one lacks. */
export function unusedInitsWarnings({ variables }: Plan, inits: DataSet = new Map()): Warning[] {
  const unused = [...inits.keys()].filter((name) => !variables.has(name));
  if (unused.length === 0) return [];
  const message = `The initial values name ${unused.join(', ')}, which the model does not have.`;
  return [{ code: 'unused-inits', message: `${message}${suggestion(unused[0], variables.keys())}` }];
}

/** A name that the model lacks passes only in a file, and not if it has none of them: then that is the wrong file. */
export function checkInits(plan: Plan, inits: DataSet): void {
  const sites = sitesByCell(plan);
  const known = [...inits].filter(([name, { mayBeUnused }]) => plan.variables.has(name) || !mayBeUnused);
  for (const [name, given] of known.length > 0 ? known : inits) {
    const refuse = (detail: string): never => {
      throw new Problem('invalid-inits', detail, { variable: name });
    };
    const { role, shape, storage } = findPart(plan, name).variable;
    const plain = (extents: readonly number[]): string => extents.filter((extent) => extent !== 1).join(' by ') || '1';
    if (shape !== undefined && plain(shape) !== plain(given.shape))
      refuse(`The initial values of ${name} are ${plain(given.shape)} in size, but ${name} is ${plain(shape)}.`);
    for (const [offset, value] of given.values.entries()) {
      const isSite = storage === undefined ? role === 'random' : !storage.isFixed && sites[storage.base + offset] >= 0;
      const held = storage?.values?.[offset];
      if (Number.isNaN(value) || isSite || held === value || held === absent) continue;
      const kind = held === undefined || Number.isNaN(held) ? 'computed' : 'fixed by the data';
      refuse(
        `${elementName(name, indicesAt(shape ?? given.shape, offset))} is ${kind}, so it cannot have an initial value. Give NA for it.`,
      );
    }
  }
}

/** One for each element of a site, NaN where none is given. */
export function initsOf(graph: Graph, inits: DataSet, node: number): number[] | undefined {
  const { outputs, plate } = graph.nodes.unitOf(node);
  const given = inits.get(plate.name ?? '');
  if (given === undefined) return undefined;
  const cells = graph.nodes.cellsOf(node);
  if (outputs?.storage.name) return cells.map((cell) => given.values[cell - outputs.storage.base]);
  for (let inner = node; graph.nodes.unitOf(inner).isScoped; ) {
    inner = graph.nodes.scopeOf(inner).owner;
    if ('isCall' in graph.nodes.unitOf(inner).role) return undefined;
  }
  const indices = labelOf(graph, node);
  if (indices.some((index, axis) => index > (given.shape[axis] ?? 1))) return undefined;
  const first = indices.reduce((offset, index, axis) => offset + (index - 1) * (stridesOf(given.shape)[axis] ?? 0), 0);
  return cells.map((_, place) => given.values[first + place] ?? Number.NaN);
}
