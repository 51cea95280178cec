// A graph's random choices, number by number, under the addresses that the plain evaluator uses.
import { addressOf, forEachSite } from '../../src/graph/addresses.js';
import type { Graph } from '../../src/graph/graph.js';
import { elementName, indicesAt } from '../../src/math/array.js';

/** An array in a scope has to start at index 1, with its ranges after its single indices. */
export function addressesOf(graph: Graph, node: number): string[] {
  const { family, outputs } = graph.nodes.unitOf(node);
  if (family?.kind !== 'multivariate') return [addressOf(graph, node)];
  const cells = graph.nodes.cellsOf(node);
  const { name, shape } = graph.plan.variables.get(outputs?.storage.name) ?? {};
  if (shape !== undefined) return cells.map((cell) => elementName(name, indicesAt(shape, cell - outputs.storage.base)));
  const [, stem, label] = /^(.*?)(?:\[([\d,]+)\])?$/.exec(addressOf(graph, node));
  const extents = family.shape.map(() => cells.length ** (1 / family.shape.length));
  const outer = label?.split(',').map(Number) ?? [];
  return cells.map((_, offset) => elementName(stem, [...outer, ...indicesAt(extents, offset)]));
}

export function siteNodes(graph: Graph): number[] {
  const found = [];
  forEachSite(graph, (node) => found.push(node));
  return found;
}

export function siteValues(graph: Graph): Map<string, number> {
  return new Map(
    siteNodes(graph).flatMap((node) => {
      const cells = graph.nodes.cellsOf(node);
      return addressesOf(graph, node).map((address, place) => [address, graph.cells[cells[place]]]);
    }),
  );
}
