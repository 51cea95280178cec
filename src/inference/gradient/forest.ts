// Sums out discrete variables that form a forest, by sum-product, and draws them back given the rest.
import type { Random } from '../../math/random.js';
import { weightedIndex } from '../../math/variates.js';
import type { LatentStep } from '../../plan/smooth/program.js';
import type { Storage } from '../../plan/terms/storage.js';
import { type Orientation, orient } from './orientation.js';

/** The tables of one `Pairs`, entry after entry. */
interface Tables {
  readonly scores: Float64Array;
  readonly adjoints: Float64Array;
  readonly weights: Float64Array;
  readonly count: number;
  readonly uses: number;
}

export class Forest {
  private readonly count: number;
  private readonly size: number;
  private readonly scores: Float64Array;
  private readonly posteriors: Float64Array;
  private readonly tables: readonly Tables[];
  private readonly orientation: Orientation;
  /** Laid out as the scores: each variable's weights given all below it, and what it tells its parent. */
  private readonly beliefs: Float64Array;
  private readonly messages: Float64Array;

  constructor(
    step: LatentStep,
    valuesOf: (storage: Storage) => Float64Array,
    adjointsOf: (storage: Storage) => Float64Array,
  ) {
    const { count, scores, pairs } = step;
    const size = scores.size / count;
    [this.count, this.size, this.scores, this.posteriors] = [count, size, valuesOf(scores), adjointsOf(scores)];
    this.tables = pairs.map(({ scores: own, firsts }) => {
      const tables = own.size / count ** 2;
      return {
        scores: valuesOf(own),
        adjoints: adjointsOf(own),
        weights: new Float64Array(own.size),
        count: tables,
        uses: firsts.length / tables,
      };
    });
    [this.beliefs, this.messages] = [new Float64Array(scores.size), new Float64Array(scores.size)];
    this.orientation = orient(step);
  }

  /** The log of the sum over all values. */
  forward(): number {
    const { count, size, scores, beliefs, messages, tables } = this;
    const { order, parents, kinds, starts, parentStrides, strides } = this.orientation;
    const end = count * size;
    let logTotal = exponentiate(scores, beliefs, size, count);
    let product = 1;
    for (const each of tables)
      logTotal += each.uses * exponentiate(each.scores, each.weights, each.count, count * count);
    for (let place = size - 1; place >= 0; place--) {
      const variable = order[place];
      const parent = parents[variable];
      // The beliefs of a variable are scaled to a sum of 1 after each message, since many messages would underflow.
      let changed = variable;
      if (parent >= 0) {
        const { weights } = tables[kinds[variable]];
        const stride = strides[variable];
        for (let above = 0, row = starts[variable]; above < end; above += size, row += parentStrides[variable]) {
          let sum = 0;
          for (let cell = variable, entry = row; cell < end; cell += size, entry += stride)
            sum += weights[entry] * beliefs[cell];
          messages[above + variable] = sum;
          beliefs[above + parent] *= sum;
        }
        changed = parent;
      }
      let total = 0;
      for (let cell = changed; cell < end; cell += size) total += beliefs[cell];
      const inverse = 1 / total;
      for (let cell = changed; cell < end; cell += size) beliefs[cell] *= inverse;
      product *= total;
      if (product < 1e-20 || product > 1e100) {
        logTotal += Math.log(product);
        product = 1;
      }
    }
    return logTotal + Math.log(product);
  }

  /** The slope of the log sum by a score is the posterior probability of its value. */
  backward(): void {
    const { count, size, beliefs, messages, posteriors, tables } = this;
    const { order, parents, kinds, starts, parentStrides, strides } = this.orientation;
    const end = count * size;
    if (tables.length === 0) {
      posteriors.set(beliefs);
      return;
    }
    for (let place = 0; place < size; place++) {
      const variable = order[place];
      const parent = parents[variable];
      if (parent < 0) {
        for (let cell = variable; cell < end; cell += size) posteriors[cell] = beliefs[cell];
        continue;
      }
      const { weights, adjoints } = tables[kinds[variable]];
      const stride = strides[variable];
      for (let above = 0, row = starts[variable]; above < end; above += size, row += parentStrides[variable]) {
        const chance = posteriors[above + parent];
        if (chance === 0) continue;
        const scale = chance / messages[above + variable];
        for (let cell = variable, entry = row; cell < end; cell += size, entry += stride) {
          const joint = scale * weights[entry] * beliefs[cell];
          adjoints[entry] += joint;
          posteriors[cell] += joint;
        }
      }
    }
  }

  /** After `forward`. Gives each variable the place of its value, from 0. */
  draw(random: Random, into: Int32Array): void {
    const { count, size, beliefs, tables } = this;
    const { order, parents, kinds, starts, parentStrides, strides } = this.orientation;
    const chances = new Float64Array(count);
    for (const variable of order) {
      const parent = parents[variable];
      for (let value = 0; value < count; value++) {
        chances[value] = beliefs[value * size + variable];
        if (parent < 0) continue;
        const entry = starts[variable] + into[parent] * parentStrides[variable] + value * strides[variable];
        chances[value] *= tables[kinds[variable]].weights[entry];
      }
      into[variable] = weightedIndex(random, chances);
    }
  }
}

/** Each of `size` items has `count` scores, `size` apart. Gives the sum of the largest, by which the weights are scaled. */
function exponentiate(scores: Float64Array, weights: Float64Array, size: number, count: number): number {
  let total = 0;
  for (let item = 0; item < size; item++) {
    let largest = -Infinity;
    for (let cell = item; cell < count * size; cell += size) if (scores[cell] > largest) largest = scores[cell];
    // A NaN is a state of density 0, as it is in the graph.
    for (let cell = item; cell < count * size; cell += size)
      weights[cell] = scores[cell] === largest ? 1 : scores[cell] > -Infinity ? Math.exp(scores[cell] - largest) : 0;
    total += largest;
  }
  return total;
}
