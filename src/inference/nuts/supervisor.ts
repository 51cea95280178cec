// Watches NUTS in warm-up, and decides whether moves of one site at a time join it or take over. It counts work and
// never reads the clock, so that the seed fixes the choice.
import type { Chain } from '../mcmc/chain.js';
import { mostDoublings, type Trajectory } from './trajectory.js';

export const [alone, helped, racing, retired] = [0, 1, 2, 3];

const [mode, troubles, meanSteps, raceLeft, nextRace, nutsWork, singleWork, breakRate] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Trouble is a divergence, a wall, a rejection or a trajectory at its greatest length, in this last share of warm-up. */
const [watchedShare, toleratedShare] = [0.12, 0.03];
/** Of recent trajectories, the share that end in a divergence or at a wall: for help to come, to go, and to take over. */
const breakRates = { helped: 0.5, alone: 0.2, retired: 0.9 };
const [firstRace, raceLength, costlySteps] = [100, 15, 150];
/** An evaluation of a node of the graph takes about as long as so many operations of a gradient. */
const workOfEvaluation = 150;

export class Supervisor {
  private readonly fields: Float64Array;

  /** With `isFree` false, the user has asked for NUTS and nothing else. */
  constructor(
    private readonly chain: Chain,
    private readonly isFree: boolean,
  ) {
    this.fields = chain.remember('supervisor', 8);
  }

  get mode(): number {
    return this.fields[mode];
  }

  set mode(next: number) {
    this.fields[mode] = next;
  }

  noteTrouble(): void {
    if (this.chain.warmupLeft <= watchedShare * this.chain.warmup) this.fields[troubles]++;
  }

  /** In a race: how far one side has moved each coordinate, and at what cost. */
  noteMove(isNuts: boolean, from: Float64Array, to: Float64Array, cost: number): void {
    const distances = this.distances(isNuts, to.length);
    for (let each = 0; each < to.length; each++) distances[each] += Math.abs(to[each] - from[each]);
    this.fields[isNuts ? nutsWork : singleWork] += isNuts ? cost : cost * workOfEvaluation;
  }

  /** After an iteration of warm-up: the mode for the next. */
  review({ steps, isDivergent, isWalled }: Trajectory, size: number): number {
    const { fields, chain } = this;
    const iteration = chain.warmup - chain.warmupLeft + 1;
    if (isDivergent || isWalled || steps >= 2 ** mostDoublings - 1) this.noteTrouble();
    fields[meanSteps] += (steps - fields[meanSteps]) / 10;
    fields[breakRate] += (Number(isDivergent || isWalled) - fields[breakRate]) / 10;
    if (!this.isFree) return this.mode;
    if (this.mode === racing) return --fields[raceLeft] > 0 ? racing : this.verdict(size);
    if (chain.warmupLeft === 1) {
      if (fields[breakRate] > breakRates.retired) return retired;
      return fields[troubles] > toleratedShare * watchedShare * chain.warmup + 1 ? helped : this.mode;
    }
    // Help cannot wait for the end of warm-up where trajectories go nowhere, or the chain would not have warmed up.
    if (fields[breakRate] > breakRates.helped) return helped;
    if (this.mode === helped) return fields[breakRate] < breakRates.alone ? alone : helped;
    const isDue = iteration >= Math.max(firstRace, fields[nextRace]) && chain.warmupLeft > raceLength + 1;
    if (!isDue || fields[meanSteps] < costlySteps) return this.mode;
    [fields[raceLeft], fields[nextRace], fields[nutsWork], fields[singleWork]] = [raceLength, 1.5 * iteration, 0, 0];
    return racing;
  }

  private distances(isNuts: boolean, size: number): Float64Array {
    return this.chain.remember(isNuts ? 'distances by nuts' : 'distances by single moves', size);
  }

  /** Single moves take over only if they carry every coordinate further for the same work, diffusing as they do. */
  private verdict(size: number): number {
    const { fields } = this;
    const [byNuts, bySingles] = [this.distances(true, size), this.distances(false, size)];
    const isBeaten = byNuts.every(
      (distance, each) => distance ** 2 / fields[nutsWork] <= bySingles[each] ** 2 / fields[singleWork],
    );
    byNuts.fill(0);
    bySingles.fill(0);
    return isBeaten ? retired : alone;
  }
}
