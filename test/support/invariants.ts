// What has to hold of a graph between transactions. It looks at private fields, since leaks show nowhere else.
import assert from 'node:assert/strict';
import type { Graph } from '../../src/graph/graph.js';

const [nextOfNode, edgeSize, slotSize] = [2, 5, 3];

export function liveNodes({ nodes }: Graph): number[] {
  const found = nodes.staticUnits.flatMap(({ origin, end }) =>
    Array.from({ length: end - origin }, (_, k) => origin + k),
  );
  nodes.forEachScoped((node) => found.push(node));
  return found;
}

function chainFrom({ fields }, first: number): number[] {
  const chain = [];
  for (let edge = first; edge !== 0; edge = fields[edge + nextOfNode]) chain.push(edge);
  return chain;
}

const edgesOf = ({ state: { edges } }, node: number) => chainFrom(edges, edges.firstOfNode[node]);
const scopesOf = (graph: Graph) => liveNodes(graph).flatMap((node) => graph.nodes.childrenOf(node));

/** The first cell and the number of cells in use of each block. */
function blocksOf(graph: Graph): [number, number][] {
  return liveNodes(graph).flatMap((node) => {
    const { role } = graph.nodes.unitOf(node);
    const handle = role.isBlock || role.blockRank !== undefined ? graph.cells[graph.nodes.cellOf(node)] : 0;
    return handle > 0 ? [[handle - 1, graph.cells[handle - 1] + 1]] : [];
  });
}

/** Cells, terms, scopes, elements of tables and edges: all that a rollback has to restore. */
export function snapshot(graph: Graph) {
  const { cells, plan, state, tables } = graph;
  const span = (first: number, size: number) => [first, ...cells.subarray(first, first + size)];
  const { variableEnd, termBase, arena } = plan.layout;
  return {
    variables: span(8, variableEnd - 8),
    terms: span(termBase, arena - termBase),
    frames: scopesOf(graph).map(({ owner, frame, frameSize }) => [owner, ...span(frame, frameSize)]),
    blocks: blocksOf(graph).map(([first, size]) => span(first, size)),
    tables: plan.tables.map(({ id }) => tables.elementsOf(id).map(([key, slot]) => [key, ...span(slot, slotSize)])),
    reads: liveNodes(graph).map((node) => state.edges.readsOf(node)),
    impossibleTerms: state.impossibleTerms,
  };
}

function checkScopes(graph: Graph): void {
  const { nodes } = graph;
  const scopes = scopesOf(graph);
  assert.equal(nodes.scopeCount, scopes.length, 'the count of scopes');
  assert.equal(nodes.scopes.length - nodes.freeIds.length, scopes.length, 'the ids of scopes');
  assert(
    scopes.every(({ brood }) => brood.dropped.length === 0),
    'a dropped scope could still be revived',
  );
  assert(!scopes.some(({ isDropped }) => isDropped), 'a scope that exists is marked as dropped');
}

/** The pieces in use and the free ones tile the arena. */
function checkArena(graph: Graph): void {
  const { tables, plan, state } = graph;
  if (plan.layout.arena === plan.layout.journal) return;
  const pieces = [
    ...scopesOf(graph).map(({ frame, frameSize }) => [frame, frameSize]),
    ...blocksOf(graph).map(([first, size]) => [first, 2 ** Math.ceil(Math.log2(size))]),
    ...tables.slots.flatMap((slots) => [...slots.values()].map((slot) => [slot, slotSize])),
    ...[...tables.shapeCells, tables.surplusCell].map((cell) => [cell, 1]),
    ...[...state.arena.freed].flatMap(([size, firsts]) => firsts.map((first) => [first, size])),
  ].sort(([first], [second]) => first - second);
  let end = plan.layout.arena;
  for (const [first, size] of pieces) {
    assert.equal(first, end, 'cells of the arena are lost, or handed out twice');
    end += size;
  }
  assert.equal(state.arena.next, end, 'cells at the end of the arena are lost');
}

function checkEdges(graph: Graph): void {
  const { edges } = graph.state;
  const used = liveNodes(graph).flatMap((node) => edgesOf(graph, node));
  assert.equal(used.length + chainFrom(edges, edges.freed).length, edges.end / edgeSize - 1, 'edges are lost');
  const listed = [...new Set(used.map((edge) => edges.fields[edge]))].flatMap((cell) => {
    const readers = [];
    for (let edge = edges.firstReader(cell); edge !== 0; edge = edges.nextReader(edge)) readers.push(edge);
    return readers;
  });
  assert.deepEqual(listed.sort(), used.sort(), 'the readers of cells against the reads of nodes');
}

function checkNothingIsPending({ state: { agenda, arena, journal }, nodes, sites }: Graph): void {
  const end = Math.min(arena.next - nodes.termBase, nodes.limit);
  for (const flags of [agenda.dirtyTerms, agenda.dirtyValues, sites.freshFlags])
    assert(!flags.subarray(0, end).includes(1), 'a node is still flagged');
  assert(!agenda.hasValues && agenda.terms.length === 0, 'the agenda is not empty');
  assert.equal(journal.end, journal.start, 'the journal is not empty');
}

/** Evaluating every node again finds nothing to change. */
function checkFreshness(graph: Graph): void {
  const before = snapshot(graph);
  graph.begin();
  for (const node of liveNodes(graph))
    if (!graph.nodes.unitOf(node).plate.isDerived) graph.state.agenda.mark(node, node + 1);
  graph.propagate();
  assert.deepEqual(snapshot(graph), before);
  graph.rollback();
}

export function checkInvariants(graph: Graph): void {
  const impossible = liveNodes(graph).filter((node) => !Number.isFinite(graph.state.termOf(node)));
  assert.equal(graph.state.impossibleTerms, impossible.length, 'the count of impossible terms');
  checkNothingIsPending(graph);
  checkScopes(graph);
  checkArena(graph);
  checkEdges(graph);
  if (graph.isPossible) checkFreshness(graph);
}
