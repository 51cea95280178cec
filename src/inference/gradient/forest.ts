// Sums out discrete variables that form a forest, by sum-product, and draws them back given the rest.
import type { Random } from '../../math/random.js';
import { weightedIndex } from '../../math/variates.js';
import type { LatentStep } from '../../plan/smooth/program.js';
import type { Storage } from '../../plan/terms/storage.js';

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
  /** Parents before children. */
  private readonly order: Int32Array;
  /** By variable: its parent or -1, which tables join them, which table of those, and whether the parent is the first of the pair. */
  private readonly parents: Int32Array;
  private readonly kinds: Int32Array;
  private readonly rows: Int32Array;
  private readonly isSecond: Uint8Array;
  /** Laid out as the scores: each variable's weights given all below it, and what it tells its parent. */
  private readonly beliefs: Float64Array;
  private readonly messages: Float64Array;

  constructor(
    { count, scores, pairs }: LatentStep,
    valuesOf: (storage: Storage) => Float64Array,
    adjointsOf: (storage: Storage) => Float64Array,
  ) {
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
    [this.order, this.parents, this.kinds, this.rows] = Array.from({ length: 4 }, () => new Int32Array(size).fill(-1));
    [this.isSecond, this.beliefs, this.messages] = [
      new Uint8Array(size),
      new Float64Array(scores.size),
      new Float64Array(scores.size),
    ];
    this.orient(pairs);
  }

  /** The log of the sum over all values. */
  forward(): number {
    const { count, size, scores, beliefs, messages, parents } = this;
    let [logTotal, product] = [0, 1];
    for (const tables of this.tables)
      logTotal += tables.uses * exponentiate(tables.scores, tables.weights, tables.count, count * count);
    logTotal += exponentiate(scores, beliefs, size, count);
    for (let place = size - 1; place >= 0; place--) {
      const variable = this.order[place];
      let total = 0;
      for (let value = 0; value < count; value++) total += beliefs[value * size + variable];
      const inverse = 1 / total;
      for (let value = 0; value < count; value++) beliefs[value * size + variable] *= inverse;
      product *= total;
      if (product < 1e-100 || product > 1e100) {
        logTotal += Math.log(product);
        product = 1;
      }
      if (parents[variable] < 0) continue;
      const { weights } = this.tables[this.kinds[variable]];
      for (let above = 0; above < count; above++) {
        let sum = 0;
        for (let value = 0; value < count; value++)
          sum += weights[this.entry(variable, above, value)] * beliefs[value * size + variable];
        messages[above * size + variable] = sum;
        beliefs[above * size + parents[variable]] *= sum;
      }
    }
    return logTotal + Math.log(product);
  }

  /** The slope of the log sum by a score is the posterior probability of its value. */
  backward(): void {
    const { count, size, beliefs, messages, parents, posteriors } = this;
    if (this.tables.length === 0) {
      posteriors.set(beliefs);
      return;
    }
    for (let place = 0; place < size; place++) {
      const variable = this.order[place];
      if (parents[variable] < 0) {
        for (let value = 0; value < count; value++)
          posteriors[value * size + variable] = beliefs[value * size + variable];
        continue;
      }
      const { weights, adjoints } = this.tables[this.kinds[variable]];
      for (let above = 0; above < count; above++) {
        const chance = posteriors[above * size + parents[variable]];
        if (chance === 0) continue;
        const scale = chance / messages[above * size + variable];
        for (let value = 0; value < count; value++) {
          const entry = this.entry(variable, above, value);
          const joint = scale * weights[entry] * beliefs[value * size + variable];
          adjoints[entry] += joint;
          posteriors[value * size + variable] += joint;
        }
      }
    }
  }

  /** After `forward`. Gives each variable the place of its value, from 0. */
  draw(random: Random, into: Int32Array): void {
    const { count, size, beliefs, parents } = this;
    const chances = new Float64Array(count);
    for (const variable of this.order) {
      const tables = parents[variable] < 0 ? undefined : this.tables[this.kinds[variable]];
      for (let value = 0; value < count; value++) {
        chances[value] =
          beliefs[value * size + variable] *
          (tables === undefined ? 1 : tables.weights[this.entry(variable, into[parents[variable]], value)]);
      }
      into[variable] = weightedIndex(random, chances);
    }
  }

  private entry(variable: number, above: number, value: number): number {
    const pair = this.isSecond[variable] === 1 ? above * this.count + value : value * this.count + above;
    return pair * this.tables[this.kinds[variable]].count + this.rows[variable];
  }

  private orient(pairs: LatentStep['pairs']): void {
    const links = new Map<number, { other: number; kind: number; row: number; isSecond: boolean }[]>();
    for (const [kind, { firsts, seconds }] of pairs.entries()) {
      for (const [place, first] of firsts.entries()) {
        const row = this.tables[kind].count === 1 ? 0 : place;
        for (const [own, other] of [
          [first, seconds[place]],
          [seconds[place], first],
        ]) {
          const link = { other, kind, row, isSecond: own === first };
          if (links.get(own)?.push(link) === undefined) links.set(own, [link]);
        }
      }
    }
    const isPlaced = new Uint8Array(this.size);
    for (let root = 0, end = 0, next = 0; root < this.size; root++) {
      if (isPlaced[root] === 0) this.order[end++] = root;
      for (isPlaced[root] = 1; next < end; next++) {
        for (const { other, kind, row, isSecond } of links.get(this.order[next]) ?? []) {
          if (isPlaced[other] === 1) continue;
          [isPlaced[other], this.parents[other], this.kinds[other], this.rows[other], this.isSecond[other]] = [
            1,
            this.order[next],
            kind,
            row,
            Number(isSecond),
          ];
          this.order[end++] = other;
        }
      }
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
