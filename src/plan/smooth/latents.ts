// Rewrites the densities that depend on discrete sites as scores for each value that those could take.
import { distributions } from '../../distributions/registry.js';
import type { StaticPlate } from '../plan.js';
import { after } from '../terms/apply.js';
import { columnTerm } from '../terms/column.js';
import { unchecked } from '../terms/require.js';
import { rewrite } from '../terms/rewrite.js';
import { makeStorage, type Storage } from '../terms/storage.js';
import { constant, zero } from '../terms/term.js';
import { isSupported } from './eligible.js';
import { Entangled, type Factor, Factors, placeholders } from './factors.js';
import { isSite, type Links } from './links.js';
import { wallOf, withoutChecks, writtenOut } from './plain.js';
import type { LatentStep, Pairs } from './program.js';
import { readsAny } from './reverse.js';
import { cellOf, folder, rowNumbers, type Sheet } from './sheet.js';
import type { Rows } from './statistics.js';

const mostValues = 16;

function supportOf({ operands = [] }: StaticPlate): [number, number] {
  const [lower, upper] = operands.map(unchecked);
  return lower.isKnown && upper.isKnown ? [Math.ceil(lower.low), Math.floor(upper.high)] : [-Infinity, Infinity];
}

export function isFiniteSite(plate: StaticPlate): boolean {
  const family = plate.role.kind === 'assume' ? distributions.get(plate.role.family) : undefined;
  if (family === undefined || family.kind === 'multivariate' || !family.isDiscrete || !plate.outputs?.storage.name)
    return false;
  const [lowest, highest] = supportOf(plate);
  return highest - lowest < mostValues;
}

export class Latents {
  /** The plates whose terms are replaced by scores. */
  readonly absorbed: ReadonlySet<StaticPlate>;
  /** What depends on the latent values without being a density. */
  readonly tainted: ReadonlySet<Storage>;
  readonly step: LatentStep;
  readonly scores: Sheet[] = [];
  /** Rows of absorbed plates that turn out to read no latent variable. */
  readonly free: Rows[] = [];
  private readonly pairs: Pairs[] = [];
  private readonly roots: Int32Array;

  constructor(links: Links, plates: readonly StaticPlate[]) {
    this.absorbed = new Set([...plates, ...links.downstream(plates)]);
    const values = [...this.absorbed].filter((plate) => plates.includes(plate) || !isSite(plate));
    this.tainted = new Set(values.flatMap(({ outputs }) => outputs?.storage ?? []));
    if ([...this.absorbed].some((plate) => !isSupported(plate) || plate.role.kind === 'routine')) throw new Entangled();
    const isTainted = readsAny((storage) => this.tainted.has(storage));
    const hasTaintedBounds = (plate: StaticPlate): boolean =>
      isSite(plate) &&
      !plates.includes(plate) &&
      (plate.operands ?? []).slice(0, 2).some((end) => isTainted(writtenOut(unchecked(end))));
    if ([...this.absorbed].some(hasTaintedBounds)) throw new Entangled();
    const firstVariables = new Map<StaticPlate, number>();
    let total = 0;
    for (const plate of plates) {
      firstVariables.set(plate, total);
      total += plate.size;
    }
    const ends = plates.flatMap(supportOf);
    const [lowest, count] = [Math.min(...ends), Math.max(...ends) - Math.min(...ends) + 1];
    if (count > mostValues) throw new Entangled();
    this.roots = new Int32Array(total).map((_, variable) => variable);
    this.step = {
      kind: 'latents',
      plates,
      lowest,
      count,
      scores: makeStorage('', count * total, false),
      pairs: this.pairs,
    };
    const factors = new Factors(links, firstVariables, this.absorbed, this.tainted);
    for (const { role, value = zero, size } of this.absorbed) {
      const density = role.kind === 'map' ? after([value], zero) : value;
      if (!density.isKnown) for (const factor of factors.of(density, size)) this.score(factor);
    }
  }

  private score({ size, value, variables }: Factor): void {
    if (variables.length === 0) {
      this.free.push({ size, value });
      return;
    }
    const { lowest, count, scores } = this.step;
    const fold = folder(size);
    const entries = Array.from({ length: count ** variables.length }, (_, entry) => {
      const places = variables.length === 1 ? [entry] : [Math.floor(entry / count), entry % count];
      const at = rewrite(value, (part) => {
        const which = placeholders.findIndex(({ key }) => key === part.key);
        return which < 0 ? undefined : constant(lowest + places[which]);
      });
      const checked = withoutChecks(at);
      return fold(wallOf(checked.tests.map(fold), fold(checked.value)));
    });
    const [firsts, seconds] = variables;
    const tables = entries.every(({ depth }) => depth === 0) ? 1 : size;
    if (seconds !== undefined) this.join({ firsts, seconds, scores: makeStorage('', entries.length * tables, false) });
    for (const [entry, term] of entries.entries()) {
      const target =
        seconds === undefined
          ? cellOf(scores, columnTerm(firsts.map((variable) => entry * this.roots.length + variable)))
          : cellOf((this.pairs.at(-1) as Pairs).scores, rowNumbers(tables, entry * tables));
      this.scores.push({ size: seconds === undefined ? size : tables, value: term, target, isAdded: true });
    }
  }

  /** Refuses a pair that would close a loop. */
  private join(pairs: Pairs): void {
    const { roots } = this;
    const rootOf = (variable: number): number => {
      let root = variable;
      for (; roots[root] !== root; root = roots[root]) roots[root] = roots[roots[root]];
      return root;
    };
    for (const [row, first] of pairs.firsts.entries()) {
      if (rootOf(first) === rootOf(pairs.seconds[row])) throw new Entangled();
      roots[rootOf(first)] = rootOf(pairs.seconds[row]);
    }
    this.pairs.push(pairs);
  }
}

/** As many of the candidates as can be summed out together, variable by variable. */
export function findLatents(links: Links, candidates: readonly StaticPlate[]): Latents | undefined {
  const attempt = (plates: readonly StaticPlate[]): Latents | undefined => {
    try {
      return new Latents(links, plates);
    } catch (error) {
      if (error instanceof Entangled) return undefined;
      throw error;
    }
  };
  if (candidates.length === 0) return undefined;
  const storages = [...new Set(candidates.map(({ outputs }) => outputs?.storage))];
  const all = attempt(candidates);
  if (all !== undefined || storages.length === 1) return all;
  const platesOf = (storage?: Storage): StaticPlate[] =>
    candidates.filter(({ outputs }) => outputs?.storage === storage);
  const largestFirst = storages.sort((first, second) => (second?.size ?? 0) - (first?.size ?? 0)).slice(0, 8);
  return largestFirst.reduce<Latents | undefined>(
    (best, storage) => attempt([...(best?.step.plates ?? []), ...platesOf(storage)]) ?? best,
    undefined,
  );
}
