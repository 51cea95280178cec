// A model under construction, and random expressions over what it has defined so far.
import type { DataArray } from '../../../src/data/data-set.js';
import type { Random } from '../../../src/math/random.js';

export interface Vector {
  readonly name: string;
  readonly length: number;
}

export class Writer {
  /** Top-level statements of the model block. */
  readonly statements: string[] = [];
  readonly functions: string[] = [];
  readonly data = new Map<string, DataArray>();
  /** Names and elements that exist in every state, by the values that they can take. */
  readonly reals: string[] = [];
  readonly positives: string[] = [];
  readonly probabilities: string[] = [];
  readonly tests: string[] = [];
  readonly vectors: Vector[] = [];
  private count = 0;

  constructor(private readonly random: Random) {}

  between(least: number, most: number): number {
    return least + this.random.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.random.uniform() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)];
  }

  /** Only the chosen form is made, so the others add no data and no statements. */
  oneOf<Result>(...forms: (() => Result)[]): Result {
    return this.pick(forms)();
  }

  number(least = -1.5, most = 1.5): number {
    return Math.round(100 * (least + (most - least) * this.random.uniform())) / 100 + 0;
  }

  name(stem: string): string {
    return `${stem}${++this.count}`;
  }

  add(...statements: string[]): void {
    this.statements.push(...statements);
  }

  given(stem: string, shape: number[], element: (offset: number) => number): string {
    const name = this.name(stem);
    const length = shape.reduce((size, extent) => size * extent, 1);
    this.data.set(name, { shape, values: Float64Array.from({ length }, (_, offset) => element(offset)) });
    return name;
  }

  /** A size, written out or given as data. */
  size(value: number): string {
    return this.chance(0.5) ? String(value) : this.given('N', [], () => value);
  }

  numbers(...shape: number[]): string {
    return this.given('d', shape, () => this.number());
  }

  /** `locals` are further real numbers in scope, which are preferred. */
  leaf(locals: readonly string[] = []): string {
    if (locals.length > 0 && this.chance(0.6)) return this.pick(locals);
    if (this.vectors.length > 0 && this.chance(0.3)) {
      const { name, length } = this.pick(this.vectors);
      return `${name}[${this.between(1, length)}]`;
    }
    return this.reals.length > 0 && this.chance(0.85) ? this.pick(this.reals) : String(this.number());
  }

  /** No form grows faster than its operands, so that long chains of them stay of moderate size. */
  real(locals: readonly string[] = []): string {
    const leaf = () => this.leaf(locals);
    return this.oneOf(
      leaf,
      leaf,
      () => `${leaf()} + ${this.number()} * ${leaf()}`,
      () => `(${leaf()} - ${leaf()}) / 2`,
      () => `${leaf()} * ${this.pick(['sin', 'tanh', 'ilogit'])}(${leaf()})`,
      () => `${this.pick(['min', 'max'])}(${leaf()}, ${leaf()})`,
      () => `ifelse(${this.test(locals)}, ${leaf()}, ${leaf()})`,
    );
  }

  positive(locals: readonly string[] = []): string {
    if (this.positives.length > 0 && this.chance(0.4)) return this.pick(this.positives);
    return this.oneOf(
      () => String(this.number(0.5, 3)),
      () => String(this.number(0.5, 3)),
      () => `exp(tanh(${this.leaf(locals)}))`,
      () => `sqrt(1 + pow(${this.leaf(locals)}, 2))`,
    );
  }

  probability(locals: readonly string[] = []): string {
    if (this.probabilities.length > 0 && this.chance(0.4)) return this.pick(this.probabilities);
    return this.chance(0.5) ? String(this.number(0.2, 0.8)) : `ilogit(2 * tanh(${this.leaf(locals)}))`;
  }

  test(locals: readonly string[] = []): string {
    const simple = () =>
      this.tests.length > 0 && this.chance(0.5)
        ? this.pick(this.tests)
        : `${this.leaf(locals)} ${this.pick(['<', '>', '>='])} ${this.number(-0.5, 0.5)}`;
    return this.oneOf(
      simple,
      simple,
      simple,
      () => `!(${simple()})`,
      () => `${simple()} ${this.pick(['&&', '||'])} ${simple()}`,
    );
  }

  /** A distribution over all real numbers. */
  around(mean: string, locals: readonly string[] = []): string {
    const spread = this.positive(locals);
    return this.pick([
      `dnorm(${mean}, ${spread})`,
      `dnorm(${mean}, ${spread})`,
      `dnorm(${mean}, ${this.pick(['sd', 'var'])} = ${spread})`,
      `dt(${mean}, ${spread}, 5)`,
      `${this.pick(['dlogis', 'ddexp'])}(${mean}, ${spread})`,
    ]);
  }

  /** Makes a quantity matter to the density, and lets later statements read it. */
  use(real: string): void {
    if (this.chance(0.7)) this.add(`${this.numbers()} ~ ${this.around(real)}`);
    this.reals.push(real);
  }

  define(stem: string, relation: string): string {
    const name = this.name(stem);
    this.add(`${name} ${relation}`);
    return name;
  }

  /** A distribution over 1 to `count`. */
  category(count: number): string {
    if (this.chance(0.3)) return `dcat(c(${Array.from({ length: count }, () => this.positive()).join(', ')}))`;
    return `dcat(${this.given('w', [count], () => this.number(0.5, 2))}${this.pick(['', '[]'])})`;
  }

  newVector(): Vector {
    const vector = { name: this.name('a'), length: this.between(2, 4) };
    this.add(`for (j in 1:${this.size(vector.length)}) { ${vector.name}[j] ~ ${this.around(this.real())} }`);
    this.vectors.push(vector);
    return vector;
  }

  vector(): Vector {
    return this.vectors.length > 0 && this.chance(0.7) ? this.pick(this.vectors) : this.newVector();
  }
}
