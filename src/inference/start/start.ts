// The bounded search for a state of positive density, which differs from chain to chain.
import type { DataSet } from '../../data/data-set.js';
import { logDensityOf } from '../../graph/by-name.js';
import { sitesByCell } from '../../graph/elements.js';
import { explainNode, impossibleNodes } from '../../graph/explain.js';
import type { Graph } from '../../graph/graph.js';
import type { Random } from '../../math/random.js';
import { Problem, type ProblemFields } from '../../problem/problem.js';
import { Breakout } from './breakout.js';
import { chooser } from './chooser.js';
import { initsOf } from './inits.js';
import { Parents } from './parents.js';
import { Repair } from './repair.js';

/** How far from 0, on the scale of the whole line, each attempt in turn lets a value be. */
const narrowRadius = 0.05;
const radii = [2, 1, 0.3, narrowRadius, 0.001];
/** The prior as it is comes after a repair of the discrete sites, since it can succeed by drawing counts in the millions. */
const repairedRadii = [1, Infinity, 2, 0.3, narrowRadius, 0.001];
/** A start below this log density for each node is given up, if one near 0 is better by this factor. */
const [wildLogDensity, wildFactor] = [-100, 10];
const mostRounds = 200;
const mostSweeps = 200;
/** Evaluations of nodes: so many, and as many again as the second number of passes over the graph. */
const [leastWork, mostPasses] = [3_000_000, 400];
const mostLimitsReached = 3;
const mostIdlePasses = 3000;
/** A note takes a pass over the graph, so a repair makes one only when it is this near. */
const fewTerms = 20;

class Search {
  private readonly repair: Repair;
  private readonly nodeCount: number;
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
    this.nodeCount = graph.nodes.staticUnits.at(-1)?.end ?? 0;
    this.work = leastWork + mostPasses * this.nodeCount;
    this.lastEvaluation = graph.state.evaluations + this.work;
  }

  run(): void {
    const { graph } = this;
    graph.state.suspect = undefined;
    if (this.startPlainly(-Infinity) && logDensityOf(graph) < wildLogDensity * this.nodeCount) {
      // The data may just be large. If they are not, the likely cause is a recursion that explodes away from 0.
      this.attempt(narrowRadius, true);
      const least = wildFactor * Math.min(logDensityOf(graph), -1);
      this.startPlainly(least);
    }
    for (let round = 0; round < mostRounds && this.goesOn(); round++) {
      for (const [place, radius] of repairedRadii.entries()) {
        if (this.goesOn()) this.attempt(radius, (round + place) % 2 === 0);
        if (place === 0 && this.goesOn()) this.breakOut();
        // Few sweeps at first, since a new attempt is cheaper where it is enough.
        this.sweep(Math.min(round * round * 5, mostSweeps));
      }
    }
    if (!graph.isPossible) this.fail();
  }

  /** From the widest radius inwards, until a state has at least this log density. */
  private startPlainly(least: number): boolean {
    const { graph } = this;
    return radii.some((radius, place) => {
      if (this.limitsReached < mostLimitsReached) this.attempt(radius, place % 2 === 1);
      return graph.isPossible && logDensityOf(graph) >= least;
    });
  }

  private attempt(radius: number, isEager: boolean): void {
    const { graph } = this;
    graph.simulate(chooser(graph, this.random, this.inits, radius, isEager));
    if (!graph.isPossible) this.repair.meetConstraints();
    this.takeNote();
  }

  private sweep(most: number): void {
    for (let sweep = 0; sweep < most && this.goesOn(); sweep++) {
      this.repair.sweep();
      this.repair.meetConstraints();
      this.takeNote();
    }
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
