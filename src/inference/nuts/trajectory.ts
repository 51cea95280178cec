// One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), with multinomial choice (Betancourt 2017).
import type { Random } from '../../math/random.js';
import type { SmoothTarget } from '../gradient/target.js';
import type { Metric } from './metric.js';

/** A rise in energy beyond this is a divergence. */
const largestError = 1000;

/** In whitened coordinates, with the trajectory's start at 0. */
class Point {
  readonly position: Float64Array;
  readonly momentum: Float64Array;
  readonly gradient: Float64Array;
  logDensity = 0;
  /** How many trees hold it. */
  holds = 0;

  constructor(size: number) {
    const buffer = new ArrayBuffer(24 * size);
    this.position = new Float64Array(buffer, 0, size);
    this.momentum = new Float64Array(buffer, 8 * size, size);
    this.gradient = new Float64Array(buffer, 16 * size, size);
  }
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
  private current: Point;
  private readonly spare: Point[] = [];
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
    this.current = new Point(this.size);
    this.current.holds = 1;
    this.trees = Array.from({ length: 32 }, () => new Tree(this.current, this.current, this.current));
  }

  /** To be called when the position, the metric or the target has changed. Says whether a trajectory can start here. */
  restart(): boolean {
    const { target, current } = this;
    target.position.set(this.position);
    current.logDensity = target.evaluate();
    this.metric.pull(target.gradient, current.gradient);
    return Number.isFinite(current.logDensity) && !target.isWalled && current.gradient.every(Number.isFinite);
  }

  /** The chance of accepting one step of this size, from a fresh momentum. */
  tryStep(stepSize: number): number {
    this.launch();
    const tree = this.trees[1];
    if (this.build(tree, this.current, 0, stepSize)) this.releaseAll(tree);
    return this.acceptance;
  }

  /** Says whether the position has changed. */
  advance(stepSize: number, mostDoublings: number): boolean {
    const { random, trees, current: start } = this;
    this.launch();
    const whole = trees[0];
    whole.near = whole.far = whole.choice = start;
    whole.weight = 1;
    start.holds += 3;
    for (let depth = 0, step = stepSize, goesOn = true; goesOn && depth < mostDoublings; depth++) {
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
    if (this.current !== start) this.metric.place(this.position, this.current.position, this.position);
    return this.current !== start;
  }

  private launch(): void {
    const { position, momentum, logDensity } = this.current;
    let squares = 0;
    for (let each = 0; each < this.size; each++) {
      position[each] = 0;
      momentum[each] = this.random.normal();
      squares += momentum[each] * momentum[each];
    }
    this.energy = squares / 2 - logDensity;
    this.steps = 0;
    this.acceptance = 0;
    this.isDivergent = false;
  }

  /** Fills `tree` with 2^depth steps, unless they diverge or turn back. Trees of a lower depth serve as scratch. */
  private build(tree: Tree, from: Point, depth: number, step: number): boolean {
    if (depth === 0) return this.leapfrog(tree, from, step);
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
    let alongFirst = 0;
    let alongSecond = 0;
    for (let each = 0; each < this.size; each++) {
      const distance = second.position[each] - first.position[each];
      alongFirst += distance * first.momentum[each];
      alongSecond += distance * second.momentum[each];
    }
    return alongFirst * step > 0 && alongSecond * step > 0;
  }

  private leapfrog(tree: Tree, from: Point, step: number): boolean {
    const { target, size } = this;
    const point = this.spare.pop() ?? new Point(size);
    const { position, momentum, gradient } = point;
    const half = step / 2;
    for (let each = 0; each < size; each++) {
      momentum[each] = from.momentum[each] + half * from.gradient[each];
      position[each] = from.position[each] + step * momentum[each];
    }
    this.metric.place(this.position, position, target.position);
    point.logDensity = target.evaluate();
    this.metric.pull(target.gradient, gradient);
    let squares = 0;
    for (let each = 0; each < size; each++) {
      momentum[each] += half * gradient[each];
      squares += momentum[each] * momentum[each];
    }
    const error = squares / 2 - point.logDensity - this.energy;
    const isSound = Math.abs(error) < largestError || (error < 0 && error > -Infinity);
    // Far from the posterior a step can gain more density than a double can weigh.
    tree.weight = isSound ? Math.exp(Math.min(-error, 600)) : 0;
    this.steps++;
    this.acceptance += Math.min(tree.weight, 1);
    this.isDivergent ||= !isSound && !target.isWalled;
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
