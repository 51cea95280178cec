// The bounded search for a state of positive density, which differs from chain to chain.
import type { DataSet } from '../../data/data-set.js';
import { sitesByCell } from '../../graph/elements.js';
import { explainNode, impossibleNodes } from '../../graph/explain.js';
import type { Graph } from '../../graph/graph.js';
import type { Chooser } from '../../graph/sites.js';
import type { Random } from '../../math/random.js';
import { Problem, type ProblemFields } from '../../problem/problem.js';
import { Breakout } from './breakout.js';
import { initsOf } from './inits.js';
import { Parents } from './parents.js';
import { Repair } from './repair.js';
import { tame } from './tame.js';

/** How far from 0, on the scale of the whole line, each attempt in turn lets a value be. The last draws from the prior as it is. */
const radii = [2, 1, 0.3, 0.05, 0.001, 1, Infinity];
/** Discrete sites are repaired before that last attempt, which can succeed by drawing counts in the millions. */
const breakoutPlace = radii.length - 2;
const mostRounds = 200;
const mostSweeps = 200;
/** Evaluations of nodes: so many, and as many again as the second number of passes over the graph. */
const [leastWork, mostPasses] = [3_000_000, 400];
const mostLimitsReached = 3;
const mostIdlePasses = 3000;
/** A note takes a pass over the graph, so a repair makes one only when it is this near. */
const fewTerms = 20;

function chooser(graph: Graph, random: Random, inits: DataSet, radius: number, isEager: boolean): Chooser {
  return (node, values) => {
    const { family } = graph.nodes.unitOf(node);
    if (radius < Infinity || family?.sample === undefined) tame(graph, node, values, Math.min(radius, 100), random);
    // A latent state such as "alive" or "present" allows any observation when it is 1.
    if (isEager && family?.name === 'dbern' && graph.cells[graph.plan.layout.operands + 2] > 0) values[0] = 1;
    const given = inits.size === 0 ? undefined : initsOf(graph, inits, node);
    if (given === undefined) return;
    values.set(given.map((value, place) => (Number.isNaN(value) ? values[place] : value)));
    const total =
      family?.kind === 'multivariate' && family.constraint === 'simplex'
        ? values.reduce((sum, value) => sum + value)
        : 1;
    values.set(values.map((value) => value / total));
  };
}

class Search {
  private readonly repair: Repair;
  private readonly work: number;
  private readonly lastEvaluation: number;
  private madeParents?: Parents;
  /** The state with the fewest impossible terms so far, which is the likeliest to show the true fault. */
  private nearest?: { count: number; fields: ProblemFields; parents: string };
  private limitsReached = 0;

  constructor(
    private readonly graph: Graph,
    private readonly random: Random,
    private readonly inits: DataSet,
  ) {
    this.repair = new Repair(graph, random, sitesByCell(graph.plan), this.isPinned);
    this.work = leastWork + mostPasses * (graph.nodes.staticUnits.at(-1)?.end ?? 0);
    this.lastEvaluation = graph.state.evaluations + this.work;
  }

  run(): void {
    const { graph, random, inits, repair } = this;
    graph.state.suspect = undefined;
    for (let round = 0; round === 0 || (round < mostRounds && this.goesOn()); round++) {
      for (const [place, radius] of radii.entries()) {
        if (round + place > 0 && !this.goesOn()) break;
        graph.simulate(chooser(graph, random, inits, radius, place % 2 === 1));
        if (!graph.isPossible) repair.meetConstraints();
        this.takeNote();
        if ((place === breakoutPlace || (round > 0 && place === 0)) && this.goesOn()) this.breakOut();
        // Few sweeps at first, since a new attempt is cheaper where it is enough.
        for (let sweep = 0; sweep < Math.min(round * round * 5, mostSweeps) && this.goesOn(); sweep++) {
          repair.sweep();
          repair.meetConstraints();
          this.takeNote();
        }
      }
    }
    if (!graph.isPossible) this.fail();
  }

  private get parents(): Parents {
    this.madeParents ??= new Parents(this.graph);
    return this.madeParents;
  }

  private readonly isPinned = (node: number): boolean =>
    this.inits.size > 0 && initsOf(this.graph, this.inits, node)?.some((value) => !Number.isNaN(value)) === true;

  private goesOn(): boolean {
    const { isPossible, state } = this.graph;
    return !isPossible && state.evaluations < this.lastEvaluation && this.limitsReached < mostLimitsReached;
  }

  /** Only while it gains, because the fault may lie in continuous sites, which it never moves. */
  private breakOut(): void {
    const { state } = this.graph;
    const breakout = new Breakout(this.graph, this.random, this.parents, this.isPinned);
    let [fewest, idle, lastGain] = [state.impossibleTerms, 0, state.evaluations];
    const goesOn = (): boolean => this.goesOn() && state.evaluations < lastGain + this.work / 10;
    while (idle++ < mostIdlePasses && goesOn() && breakout.pass(goesOn)) {
      if (state.impossibleTerms >= fewest) continue;
      [fewest, idle, lastGain] = [state.impossibleTerms, 0, state.evaluations];
      if (fewest <= fewTerms) this.takeNote();
    }
  }

  private takeNote(): void {
    const { graph } = this;
    const { state } = graph;
    const count = state.impossibleTerms;
    if (state.suspect?.fault.code === 'limit-reached') this.limitsReached++;
    if (count > 0 && count < (this.nearest?.count ?? Infinity)) {
      const nodes = impossibleNodes(graph);
      // An initial value outside its own support is the cause of what follows from it.
      const node = nodes.find((each) => graph.nodes.unitOf(each).kind === 'assume' && this.isPinned(each)) ?? nodes[0];
      const { fields } = explainNode(graph, node);
      this.nearest = { count, fields, parents: this.parents.describe(node, this.isPinned) };
    }
    state.suspect = undefined;
  }

  private fail(): void {
    if (this.nearest === undefined) return;
    const { detail, ...where } = this.nearest.fields;
    const advice =
      this.inits.size > 0 ? 'Check the initial values.' : 'If the model and data do allow one, give it as "inits".';
    const more = this.limitsReached > 0 ? [] : [this.nearest.parents, advice];
    throw new Problem(
      'no-starting-point',
      ['No starting point was found.', detail, ...more].filter(Boolean).join(' '),
      where,
    );
  }
}

export function findStart(graph: Graph, random: Random, inits: DataSet = new Map()): void {
  new Search(graph, random, inits).run();
}
