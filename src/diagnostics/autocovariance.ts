// Sums of lagged products within sequences: directly for a few lags, or for all at once by Fourier transform.
import { reusable } from './reusable.js';

export const lagsPerPass = 4;

/** Sequence k is `values` from `bounds[k]` to before `bounds[k + 1]`. */
export type Bounds = readonly number[];

/** The sums at `lag` and the three lags after it. One pass loads each value once for all four. */
export function laggedProducts(values: Float64Array, bounds: Bounds, lag: number): number[] {
  let [first, second, third, fourth] = [0, 0, 0, 0];
  for (let sequence = 1; sequence < bounds.length; sequence++) {
    let oneBack = 0;
    let twoBack = 0;
    let threeBack = 0;
    for (let at = bounds[sequence - 1] + lag, end = bounds[sequence]; at < end; at++) {
      const later = values[at];
      const earlier = values[at - lag];
      first += later * earlier;
      second += later * oneBack;
      third += later * twoBack;
      fourth += later * threeBack;
      threeBack = twoBack;
      twoBack = oneBack;
      oneBack = earlier;
    }
  }
  return [first, second, third, fourth];
}

const [signalSpace, powerSpace, rootSpace] = [0, 1, 2].map(() => reusable(Float64Array));
let roots: Float64Array = new Float64Array(0);

/** Complex numbers lie in pairs. From number `half` on stand the roots of unity for butterflies `half` apart. */
function rootsFor(size: number): Float64Array {
  if (roots.length === 2 * size) return roots;
  roots = rootSpace(2 * size);
  for (let half = 1; half < size; half *= 2) {
    for (let step = 0; step < half; step++) {
      roots[2 * (half + step)] = Math.cos((Math.PI * step) / half);
      roots[2 * (half + step) + 1] = -Math.sin((Math.PI * step) / half);
    }
  }
  return roots;
}

/** Decimation in frequency. It leaves the spectrum in bit-reversed order, which is how `transformBack` takes it. */
function transform(signal: Float64Array, turns: Float64Array): void {
  for (let gap = signal.length >> 1; gap >= 2; gap >>= 1) {
    for (let block = 0; block < signal.length; block += 2 * gap) {
      for (let at = block, turn = gap; at < block + gap; at += 2, turn += 2) {
        const real = signal[at] - signal[at + gap];
        const imaginary = signal[at + 1] - signal[at + gap + 1];
        signal[at] += signal[at + gap];
        signal[at + 1] += signal[at + gap + 1];
        signal[at + gap] = real * turns[turn] - imaginary * turns[turn + 1];
        signal[at + gap + 1] = real * turns[turn + 1] + imaginary * turns[turn];
      }
    }
  }
}

/** Decimation in time, without the division by the size. */
function transformBack(spectrum: Float64Array, turns: Float64Array): void {
  for (let gap = 2; gap < spectrum.length; gap <<= 1) {
    for (let block = 0; block < spectrum.length; block += 2 * gap) {
      for (let at = block, turn = gap; at < block + gap; at += 2, turn += 2) {
        const real = spectrum[at + gap] * turns[turn] + spectrum[at + gap + 1] * turns[turn + 1];
        const imaginary = spectrum[at + gap + 1] * turns[turn] - spectrum[at + gap] * turns[turn + 1];
        spectrum[at + gap] = spectrum[at] - real;
        spectrum[at + gap + 1] = spectrum[at + 1] - imaginary;
        spectrum[at] += real;
        spectrum[at + 1] += imaginary;
      }
    }
  }
}

/** The sum at any lag below `longest`, the length of the longest sequence. It holds until the next call. */
export function allLaggedProducts(values: Float64Array, bounds: Bounds, longest: number): (lag: number) => number {
  const size = 2 ** Math.ceil(Math.log2(2 * longest));
  const [signal, power, turns] = [signalSpace(2 * size), powerSpace(2 * size).fill(0), rootsFor(size)];
  // With one sequence as the real part and the next as the imaginary, the real part of the result is their sum.
  for (let pair = 0; pair + 2 < bounds.length; pair += 2) {
    signal.fill(0);
    for (let part = 0; part < 2; part++) {
      const [start, end] = [bounds[pair + part], bounds[pair + part + 1]];
      for (let at = start; at < end; at++) signal[2 * (at - start) + part] = values[at];
    }
    transform(signal, turns);
    for (let at = 0; at < 2 * size; at += 2) power[at] += signal[at] * signal[at] + signal[at + 1] * signal[at + 1];
  }
  transformBack(power, turns);
  return (lag) => power[2 * lag] / size;
}
