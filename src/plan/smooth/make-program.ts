// Assembles the smooth program of a block of sites from the plates that they reach.
import { distributions } from '../../distributions/registry.js';
import type { StaticPlate } from '../plan.js';
import type { Outputs } from '../plate.js';
import { apply, plus } from '../terms/apply.js';
import { columnTerm } from '../terms/column.js';
import { rewrite } from '../terms/rewrite.js';
import { makeStorage, type Storage } from '../terms/storage.js';
import { isList, type Term } from '../terms/term.js';
import { censoredEnds, type Ends } from './censoring.js';
import type { Latents } from './latents.js';
import { isSite, type Links, storagesIn } from './links.js';
import { withoutChecks, writtenOut } from './plain.js';
import {
  type ArrayTransform,
  type Centring,
  freedomOf,
  isSheet,
  type RoutineStep,
  type SmoothProgram,
  type Step,
} from './program.js';
import { readsAny } from './reverse.js';
import { addRoutine } from './routines.js';
import { cellOf, folder, isVariable, picker, rowNumbers, rowsByKey, type Sheet, valuesOf } from './sheet.js';
import { Sheets } from './sheets.js';
import { bounded, centred, type Transform } from './transforms.js';

function arrayKindOf({ role }: StaticPlate): ArrayTransform['kind'] | 'real' | undefined {
  const family = role.kind === 'assume' ? distributions.get(role.family) : undefined;
  return family?.kind === 'multivariate' ? (family.constraint as ArrayTransform['kind'] | 'real') : undefined;
}

function coordinateCount(plate: StaticPlate): number {
  const [kind, { offsets, starts }] = [arrayKindOf(plate), plate.outputs as Outputs];
  if (kind === undefined || kind === 'real' || starts === undefined) return offsets.length;
  return starts.subarray(1).reduce((total, end, node) => total + freedomOf(kind, end - starts[node]), 0);
}

class ProgramMaker {
  readonly starts = [0];
  readonly coordinates: Storage;
  readonly sheets: Sheets;
  readonly inverses = new Map<Step, Sheet>();
  readonly centrings: Centring[] = [];
  private readonly plates: readonly StaticPlate[];
  private readonly censored: ReadonlyMap<Storage, Ends>;
  private readonly isActive: (term: Term) => boolean;

  constructor(
    links: Links,
    private readonly sites: readonly StaticPlate[],
    private readonly latents?: Latents,
  ) {
    for (const site of sites) this.starts.push((this.starts.at(-1) as number) + coordinateCount(site));
    this.coordinates = makeStorage('', this.starts.at(-1) as number, false);
    this.plates = [...new Set([...sites, ...links.downstream(sites)])].sort(
      (first, second) => first.firstNode - second.firstNode,
    );
    const values = this.plates.filter((plate) => !isSite(plate) || sites.includes(plate));
    const active = new Set([this.coordinates, ...values.flatMap(({ outputs }) => outputs?.storage ?? [])]);
    this.isActive = readsAny((storage) => active.has(storage));
    this.sheets = new Sheets(active);
    this.censored = censoredEnds(this.plates);
    for (const plate of this.plates) this.addPlate(plate);
    for (const { size, value } of latents?.free ?? []) this.addDensity(value, size);
    for (const sheet of latents?.scores ?? []) this.sheets.addStep(sheet);
    if (latents !== undefined) this.sheets.steps.push(latents.step);
  }

  private addPlate(plate: StaticPlate): void {
    const { role, size, outputs, ranks } = plate;
    const value = plate.value as Term;
    if (this.sites.includes(plate)) this.addSite(plate);
    else if (this.latents?.absorbed.has(plate)) return;
    else if (role.kind === 'routine') addRoutine(this.sheets, plate as RoutineStep['plate']);
    else if (role.kind === 'map' && outputs !== undefined) {
      const target = cellOf(outputs.storage, columnTerm(outputs.offsets));
      this.sheets.addStep(
        { size, value: this.sheets.plain(value, size), target, isAdded: false, ranks },
        this.knotOf(plate),
      );
    } else if ('constraint' in role) this.sheets.addWall({ size, value: this.sheets.plain(value, size) });
    else this.addDensity(value, size);
  }

  private addDensity(term: Term, size: number): void {
    this.sheets.addDensity({ size, value: this.sheets.plain(term, size) });
  }

  /** The storages of the run of ranked plates that this one is in. */
  private knotOf(plate: StaticPlate): Set<Storage> {
    const place = this.plates.indexOf(plate);
    const isEnd = ({ ranks, outputs }: StaticPlate): boolean => ranks === undefined && outputs !== undefined;
    const first = this.plates.findLastIndex((other, at) => at <= place && isEnd(other)) + 1;
    const last = this.plates.findIndex((other, at) => at >= place && isEnd(other));
    return new Set(
      this.plates.slice(first, last < 0 ? undefined : last).flatMap(({ outputs }) => outputs?.storage ?? []),
    );
  }

  private addSite(plate: StaticPlate): void {
    const { storage, offsets } = plate.outputs as Outputs;
    const first = this.starts[this.sites.indexOf(plate)];
    const kind = arrayKindOf(plate);
    if (kind === undefined) {
      this.addScalarSite(plate, first);
      return;
    }
    // These need nothing but coordinates, so they go before everything.
    const [target, coordinate] = [
      cellOf(storage, columnTerm(offsets)),
      cellOf(this.coordinates, rowNumbers(offsets.length, first)),
    ];
    const step: Step =
      kind === 'real' ? { size: offsets.length, value: coordinate, target, isAdded: false } : { kind, plate, first };
    this.sheets.steps.unshift(step);
    if (isSheet(step)) this.inverses.set(step, { ...step, value: target, target: coordinate });
    if (!this.latents?.absorbed.has(plate)) this.addDensity(plate.value as Term, plate.size);
  }

  private addScalarSite(plate: StaticPlate, first: number): void {
    const { size, role, ranks } = plate;
    const { storage, offsets } = plate.outputs as Outputs;
    const [coordinate, own] = [cellOf(this.coordinates, rowNumbers(size, first)), cellOf(storage, columnTerm(offsets))];
    const isAbsorbed = this.latents?.absorbed.has(plate) === true;
    const operands = (plate.operands ?? []).map((term) =>
      isList(term) ? term : folder(size)(withoutChecks(writtenOut(term)).value),
    );
    const censored = this.censored.get(storage);
    const [lower, upper] = [censored?.lower, censored?.upper].map((ends, side) =>
      ends === undefined
        ? operands[side]
        : folder(size)(
            apply(
              ['pmax', 'pmin'][side],
              operands[side],
              columnTerm(Float64Array.from(offsets, (offset) => ends[offset])),
            ),
          ),
    );
    const [lowers, uppers] = [lower, upper].map((end) => (end.isKnown ? valuesOf(end, size) : new Float64Array(size)));
    const patterns = rowsByKey(
      size,
      (row) => Number(Number.isFinite(lowers[row])) + 2 * Number(Number.isFinite(uppers[row])),
    );
    const isCentred =
      'family' in role &&
      role.family === 'dnorm' &&
      patterns.size === 1 &&
      patterns.has(0) &&
      !isAbsorbed &&
      operands.some(this.isActive);
    for (const [pattern, rows] of patterns) {
      const pick = patterns.size === 1 ? (term: Term): Term => term : picker(rows);
      const [lowerEnd, upperEnd] = [lower, upper].map((end, side) => (pattern & (1 << side) ? pick(end) : undefined));
      const transform = isCentred
        ? this.centring(plate, first, coordinate, own, operands)
        : bounded(pick(coordinate), pick(own), lowerEnd, upperEnd);
      const sheet = {
        size: rows.length,
        value: transform.value,
        target: pick(own) as Sheet['target'],
        isAdded: false,
        ranks: ranks && rows.map((row) => ranks[row]),
      };
      this.sheets.addStep(sheet, this.knotOf(plate));
      this.inverses.set(this.sheets.steps.at(-1) as Step, {
        ...sheet,
        value: transform.inverse,
        target: pick(coordinate) as Sheet['target'],
      });
      const prior = isAbsorbed
        ? undefined
        : pick(isCentred ? (plate.operands as Term[])[0] : this.withOwnRead(plate, own));
      const inCoordinate =
        prior &&
        this.sheets.plain(
          rewrite(prior, (part) => (part.key === pick(own).key && !isCentred ? transform.value : undefined)),
          rows.length,
        );
      this.sheets.addDensity({
        size: rows.length,
        value:
          inCoordinate === undefined || isCentred ? transform.logJacobian : plus(inCoordinate, transform.logJacobian),
      });
    }
  }

  /** The density with every read of the site's own cell as `own`, so that its transform can take that place. */
  private withOwnRead({ value, size }: StaticPlate, own: Term & { op: 'element' }): Term {
    const offsets = valuesOf(own.operands[0], size);
    const isOwn = (part: Term): boolean =>
      isVariable(part) &&
      part.storage === own.storage &&
      part.operands[0].isKnown &&
      part.indices.length === 0 &&
      valuesOf(part.operands[0], size).every((offset, row) => offset === offsets[row]);
    return rewrite(value as Term, (part) => (isOwn(part) ? own : undefined));
  }

  private centring(
    { size, outputs }: StaticPlate,
    first: number,
    coordinate: Term,
    own: Term,
    [, , mean, precision]: readonly Term[],
  ): Transform {
    const [curvatures, pulls] = [makeStorage('', size, false), makeStorage('', size, false)];
    this.centrings.push({ ...(outputs as Outputs), first, curvatures, pulls });
    return centred(
      coordinate,
      own,
      mean,
      precision,
      cellOf(curvatures, rowNumbers(size)),
      cellOf(pulls, rowNumbers(size)),
    );
  }
}

export function makeSmoothProgram(links: Links, sites: readonly StaticPlate[], latents?: Latents): SmoothProgram {
  const { sheets, starts, coordinates, centrings, inverses } = new ProgramMaker(links, sites, latents);
  const weights = sheets.weights();
  const { steps, totals } = sheets;
  const read = storagesIn(
    [...steps.filter(isSheet), ...weights, ...inverses.values()].flatMap(({ value, target }) => [value, target]),
  );
  const inputs = links.plan.layout.storages.filter(
    (storage) => !storage.isFixed && (read.has(storage) || sites.some(({ outputs }) => outputs?.storage === storage)),
  );
  const inverse = steps.flatMap(
    (step) => inverses.get(step) ?? ((isSheet(step) ? step.isAdded : step.kind === 'latents') ? [] : [step]),
  );
  return { sites, starts, coordinates, totals, steps, inverse, weights, centrings, inputs };
}
