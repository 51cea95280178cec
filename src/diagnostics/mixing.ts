// R-hat and effective sample size of half chains, by Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
import { allLaggedProducts, type Bounds, laggedProducts, lagsPerPass } from './autocovariance.js';

/** Half chains, each less its own mean, and the two estimates of the variance that the diagnostics compare. */
interface Halves {
  readonly deviations: Float64Array;
  readonly bounds: Bounds;
  readonly within: number;
  readonly overall: number;
}

/**
 * Centres the values in place. The variances are those of a one-way analysis of variance, which are the paper's
 * where the halves are of one length, and let every draw count where they are not.
 */
export function centred(values: Float64Array, bounds: Bounds): Halves {
  const count = bounds.length - 1;
  let [squares, grandMean, between] = [0, 0, 0];
  for (let half = 0; half < count; half++) {
    const [start, end] = [bounds[half], bounds[half + 1]];
    // Sums are taken about the first value, so that a half that never moves has a variance of exactly 0.
    const origin = values[start];
    let sum = 0;
    for (let at = start; at < end; at++) sum += values[at] - origin;
    const mean = origin + sum / (end - start);
    for (let at = start; at < end; at++) {
      const deviation = values[at] - mean;
      values[at] = deviation;
      squares += deviation * deviation;
    }
    const shift = mean - grandMean;
    grandMean += shift * ((end - start) / end);
    between += (end - start) * shift * (mean - grandMean);
  }
  const total = bounds[count];
  const overall = (squares + (between * count) / (count - 1)) / total;
  return { deviations: values, bounds, within: squares / (total - count), overall };
}

/** Infinite where no half moves but they differ, and null where all values are equal or too few. */
export function scaleReduction({ bounds, within, overall }: Halves): number | null {
  const count = bounds.length - 1;
  return overall > 0 && bounds[count] >= 2 * count ? Math.sqrt(overall / within) : null;
}

/** Autocorrelations, to be asked for in order of lag. */
function autocorrelations({ deviations, bounds, within, overall }: Halves, longest: number): (lag: number) => number {
  const total = bounds[bounds.length - 1];
  let products: number[] = [];
  let transformed: ((lag: number) => number) | undefined;
  let latest = 0;
  return (lag) => {
    if (!transformed && lag % lagsPerPass === 0) {
      // A transform costs about as much as 128 lags. It pays once those are spent, or the decay shows that they will be.
      const isLong = lag >= 128 || (lag >= 32 && latest > 0.5);
      if (isLong) transformed = allLaggedProducts(deviations, bounds, longest);
      else products = laggedProducts(deviations, bounds, lag);
    }
    const sum = transformed ? transformed(lag) : products[lag % lagsPerPass];
    latest = lag === 0 ? 1 : 1 - (within - sum / total) / overall;
    return latest;
  };
}

/** By Geyer's initial monotone sequence, which ends and is capped as in the R package posterior. */
export function effectiveSize(halves: Halves): number | null {
  const { bounds } = halves;
  const longest = bounds.reduce((most, end, half) => Math.max(most, end - (bounds[half - 1] ?? 0)), 0);
  if (longest < 6 || scaleReduction(halves) === null) return null;
  const correlation = autocorrelations(halves, longest);
  let even = correlation(0);
  let pair = even + correlation(1);
  let [time, least] = [-1, pair];
  for (let lag = 2; lag < longest - 3 && pair > 0; lag += 2) {
    least = Math.min(least, pair);
    time += 2 * least;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  if (even > 0 || pair >= 0) time += even;
  const total = bounds[bounds.length - 1];
  return total / Math.max(time, 1 / Math.log10(total));
}
