// One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), with multinomial choice (Betancourt 2017).
import { compileLeapfrog, type Leapfrog } from '../../codegen/vector/leapfrog.js';
import type { Random } from '../../math/random.js';
import type { SmoothTarget } from '../gradient/target.js';
import type { Metric } from './metric.js';

/** A rise in energy beyond this is a divergence. */
const largestError = 1000;

export const mostDoublings = 10;
/** A tree at each depth holds three, and one more is being made. */
const mostPoints = 3 * (mostDoublings + 2) + 2;

/** In whitened coordinates, with the trajectory's start at 0. */
class Point {
  logDensity = 0;
  /** How many trees hold it. */
  holds = 0;

  constructor(readonly address: number) {}
}

/** `near` and `far` are its ends, in the order in which it was built. */
class Tree {
  weight = 0;

  constructor(
    public near: Point,
    public far: Point,
    public choice: Point,
  ) {}
}

export class Trajectory {
  /** Of the latest transition. */
  steps = 0;
  acceptance = 0;
  isDivergent = false;
  /** It ended at a constraint that the gradient does not show. */
  isWalled = false;
  private current: Point;
  private readonly spare: Point[];
  private readonly leapfrog: Leapfrog;
  private readonly exchange: Float64Array;
  private readonly trees: Tree[];
  private energy = 0;
  private readonly size: number;

  /** `position` is the chain's, in the target's coordinates. */
  constructor(
    private readonly target: SmoothTarget,
    private readonly metric: Metric,
    private readonly random: Random,
    private readonly position: Float64Array,
  ) {
    this.size = target.size;
    this.leapfrog = compileLeapfrog(this.size, metric.globals, mostPoints);
    const { points, stride, exchange } = this.leapfrog;
    this.exchange = this.vectorAt(exchange);
    this.spare = Array.from(
      { length: mostPoints },
      (_, place) => new Point(points + 3 * stride * (mostPoints - 1 - place)),
    );
    this.current = this.spare.pop() as Point;
    this.current.holds = 1;
    this.trees = Array.from({ length: mostDoublings + 2 }, () => new Tree(this.current, this.current, this.current));
  }

  useMetric(): void {
    const { metric, leapfrog } = this;
    this.vectorAt(leapfrog.scales).set(metric.scales);
    for (const place of metric.globals.keys())
      metric.column(place, this.vectorAt(leapfrog.columns + place * leapfrog.stride));
  }

  /** To be called when the position, the metric or the target has changed. Says whether a trajectory can start here. */
  restart(): boolean {
    const { target, current } = this;
    this.exchange.set(this.position);
    this.evaluate(current);
    return Number.isFinite(current.logDensity) && !target.isWalled && target.gradient.every(Number.isFinite);
  }

  /** The chance of accepting one step of this size, from a fresh momentum. */
  tryStep(stepSize: number): number {
    this.launch();
    const tree = this.trees[1];
    if (this.build(tree, this.current, 0, stepSize)) this.releaseAll(tree);
    return this.acceptance;
  }

  advance(stepSize: number, doublings: number): void {
    const { random, trees, current: start } = this;
    this.launch();
    const whole = trees[0];
    whole.near = whole.far = whole.choice = start;
    whole.weight = 1;
    start.holds += 3;
    for (let depth = 0, step = stepSize, goesOn = true; goesOn && depth < doublings; depth++) {
      if (random.uniform() < 0.5) {
        const { near } = whole;
        whole.near = whole.far;
        whole.far = near;
        step = -step;
      }
      const extension = trees[depth + 1];
      if (!this.build(extension, whole.far, depth, step)) break;
      goesOn = this.join(whole, extension, depth, step, extension.weight / whole.weight);
    }
    this.acceptance /= this.steps;
    this.current = whole.choice;
    this.release(whole.near);
    this.release(whole.far);
    this.release(start);
    this.leapfrog.place(this.current.address);
    this.position.set(this.exchange);
  }

  private launch(): void {
    const { address, logDensity } = this.current;
    const { cells, stride, origin } = this.leapfrog;
    const { position, random } = this;
    let squares = 0;
    for (let each = 0; each < this.size; each++) {
      const momentum = random.normal();
      cells[(origin >> 3) + each] = position[each];
      cells[(address >>> 3) + each] = 0;
      cells[((address + stride) >>> 3) + each] = momentum;
      squares += momentum * momentum;
    }
    this.energy = squares / 2 - logDensity;
    this.steps = 0;
    this.acceptance = 0;
    this.isDivergent = this.isWalled = false;
  }

  /** Fills `tree` with 2^depth steps, unless they diverge or turn back. Trees of a lower depth serve as scratch. */
  private build(tree: Tree, from: Point, depth: number, step: number): boolean {
    if (depth === 0) return this.stepFrom(tree, from, step);
    if (!this.build(tree, from, depth - 1, step)) return false;
    const second = this.trees[depth];
    const isWhole =
      this.build(second, tree.far, depth - 1, step) &&
      this.join(tree, second, depth - 1, step, second.weight / (tree.weight + second.weight));
    if (!isWhole) this.releaseAll(tree);
    return isWhole;
  }

  /** Adds `second` to `tree`, and says whether the two together have not turned back. */
  private join(tree: Tree, second: Tree, depth: number, step: number, chance: number): boolean {
    // The checks across the seam catch a turn that falls between two powers of two.
    const goesOn =
      this.movesApart(tree.near, second.far, step) &&
      (depth === 0 || (this.movesApart(tree.near, second.near, step) && this.movesApart(tree.far, second.far, step)));
    const takesSecond = chance >= 1 || this.random.uniform() < chance;
    this.release(takesSecond ? tree.choice : second.choice);
    this.release(tree.far);
    this.release(second.near);
    if (takesSecond) tree.choice = second.choice;
    tree.far = second.far;
    tree.weight += second.weight;
    return goesOn;
  }

  private movesApart(first: Point, second: Point, step: number): boolean {
    return this.leapfrog.parting(first.address, second.address, step) > 0;
  }

  private vectorAt(address: number): Float64Array {
    return this.leapfrog.cells.subarray(address / 8, address / 8 + this.size);
  }

  /** At the position in the exchange. */
  private evaluate(point: Point): void {
    const { target, exchange } = this;
    target.position.set(exchange);
    point.logDensity = target.evaluate();
    exchange.set(target.gradient);
    this.leapfrog.pull(point.address);
  }

  private stepFrom(tree: Tree, from: Point, step: number): boolean {
    const { target, leapfrog } = this;
    const point = this.spare.pop() as Point;
    leapfrog.drift(from.address, point.address, step);
    leapfrog.place(point.address);
    this.evaluate(point);
    const squares = leapfrog.kick(point.address, step);
    const error = squares / 2 - point.logDensity - this.energy;
    const isSound = Math.abs(error) < largestError || (error < 0 && error > -Infinity);
    // Far from the posterior a step can gain more density than a double can weigh.
    tree.weight = isSound ? Math.exp(Math.min(-error, 600)) : 0;
    this.steps++;
    this.acceptance += Math.min(tree.weight, 1);
    this.isDivergent ||= !isSound && !target.isWalled;
    this.isWalled ||= target.isWalled;
    if (!isSound || target.isWalled) {
      this.spare.push(point);
      return false;
    }
    tree.near = tree.far = tree.choice = point;
    point.holds = 3;
    return true;
  }

  private release(point: Point): void {
    if (--point.holds === 0) this.spare.push(point);
  }

  private releaseAll({ near, far, choice }: Tree): void {
    this.release(near);
    this.release(far);
    this.release(choice);
  }
}
