// Tunes the leapfrog's step size in warm-up, by stochastic approximation.
import type { Chain } from '../mcmc/chain.js';
import type { Trajectory } from './trajectory.js';

const wantedAcceptance = 0.8;
const [logSize, count, logSum] = [0, 1, 2];
const settling = 5;

export class StepSize {
  private readonly fields: Float64Array;

  constructor(chain: Chain) {
    this.fields = chain.remember('step size', 3);
  }

  get value(): number {
    return Math.exp(this.fields[logSize]);
  }

  /** After a change of metric: halves or doubles until single steps are just good enough. */
  search(trajectory: Trajectory): void {
    const { fields } = this;
    fields[logSize] = Math.max(fields[logSize], Math.log(0.1));
    const isGood = (): boolean => trajectory.tryStep(this.value) > 0.6;
    for (let tries = 0; tries < 3 && isGood(); tries++) fields[logSize] += Math.LN2;
    for (let tries = 0; tries < 200 && !(isGood() && isGood()); tries++) fields[logSize] -= Math.LN2;
    fields[count] = fields[logSum] = 0;
  }

  learn({ acceptance, isDivergent }: Trajectory, isLast: boolean): void {
    const { fields } = this;
    fields[count]++;
    fields[logSize] += (acceptance - wantedAcceptance - Number(isDivergent)) / Math.sqrt(fields[count] + 1);
    if (fields[count] <= settling) return;
    fields[logSum] += fields[logSize];
    if (isLast) fields[logSize] = fields[logSum] / (fields[count] - settling);
  }
}
