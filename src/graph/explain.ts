// Names nodes, and says why a state is impossible. Slow, and only for messages.
import { registers } from '../codegen/registers.js';
import { elementName, indicesAt } from '../math/array.js';
import { problemOf, showNumber } from '../plan/terms/fault.js';
import type { Term } from '../plan/terms/term.js';
import { describePosition, Problem } from '../problem/problem.js';
import type { Graph } from './graph.js';
import type { Unit } from './unit.js';

type Explainer = ReturnType<Graph['state']['machine']['explainer']>;

const explainers = new WeakMap<Unit, Map<string, Explainer>>();

/** The values of terms at a node, or the problem that they have. */
function valuesAt({ state, nodes, cells, plan }: Graph, node: number, terms: readonly Term[]): number[] | Problem {
  const unit = nodes.unitOf(node);
  const made = explainers.get(unit) ?? new Map<string, Explainer>();
  const key = terms.map((term) => term.key).join();
  const explainer = made.get(key) ?? state.machine.explainer(unit, terms);
  explainers.set(unit, made.set(key, explainer));
  const isSound = explainer.list(node - unit.origin) === 1;
  const values = [...cells.subarray(plan.layout.operands, plan.layout.operands + state.operandCount)];
  if (isSound) return values;
  const { words } = state.machine;
  const fault = explainer.faults[words[registers.fault / 4] - 1];
  words[registers.fault / 4] = 0;
  return problemOf(fault, values);
}

export function labelOf(graph: Graph, node: number): number[] {
  const { label = [] } = graph.nodes.unitOf(node).plate;
  const values = label.length === 0 ? [] : valuesAt(graph, node, label);
  return values instanceof Problem ? [] : values;
}

export function nameOf(graph: Graph, node: number): string {
  const { outputs, plate } = graph.nodes.unitOf(node);
  const shape = graph.plan.variables.get(outputs?.storage.name ?? '')?.shape;
  if (outputs === undefined || shape === undefined)
    return elementName(plate.name ?? describePosition(plate.at), labelOf(graph, node));
  return elementName(outputs.storage.name, indicesAt(shape, graph.nodes.cellOf(node) - outputs.storage.base));
}

/** The nodes whose terms are not finite, in topological order as far as plates tell it. */
export function impossibleNodes({ nodes, state }: Graph): number[] {
  const found: number[] = [];
  const visit = (node: number): void => void (Number.isFinite(state.termOf(node)) || found.push(node));
  for (const { origin, end } of nodes.staticUnits) for (let node = origin; node < end; node++) visit(node);
  nodes.forEachScoped(visit);
  return found.sort((first, second) => nodes.rootRankOf(first) - nodes.rootRankOf(second));
}

export function explainNode(graph: Graph, node: number): Problem {
  const { plate, kind } = graph.nodes.unitOf(node);
  const faulty = valuesAt(graph, node, plate.value === undefined ? (plate.operands ?? []) : [plate.value]);
  if (faulty instanceof Problem) return faulty;
  const { suspect } = graph.state;
  if (plate.value === undefined && suspect !== undefined) return problemOf(suspect.fault, []);
  const name = nameOf(graph, node);
  const term = graph.state.termOf(node);
  const where = { ...plate.at, variable: graph.plan.variables.has(plate.name ?? '') ? plate.name : undefined };
  if (name.startsWith('condition(')) return new Problem('impossible', `${name} is false.`, where);
  const family = 'family' in plate.role ? plate.role.family : undefined;
  const shown = plate.shown === undefined ? [] : valuesAt(graph, node, plate.shown.numbers);
  const law =
    plate.shown === undefined || shown instanceof Problem
      ? ''
      : ` (${problemOf({ code: '', text: plate.shown.text, at: {} }, shown).message})`;
  const subject = family === undefined && kind !== 'assume' ? name : `The log density of ${name}`;
  return new Problem('impossible', `${subject} is ${showNumber(term)}${law}.`, where);
}
