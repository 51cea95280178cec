// Fits the normal stand-ins for the likelihoods of hierarchical sites, which decide how far each is centred.
import type { Random } from '../../math/random.js';
import type { Centring } from '../../plan/smooth/program.js';
import type { SmoothTarget } from '../gradient/target.js';

const nudge = 1e-4;
/** The curvature follows a scale only on this much evidence: so many draws, and this share of variance explained. */
const [fewestDraws, leastExplained] = [6, 0.9];

/** A plate's sites at one draw. The adjoint of a site's cell is the slope of its likelihood. */
interface Probe {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly valueChanges: Float64Array;
  readonly slopeChanges: Float64Array;
  readonly scales: readonly number[];
}

function sum(count: number, term: (place: number) => number): number {
  let total = 0;
  for (let place = 0; place < count; place++) total += term(place);
  return total;
}

/** All sites of a plate are nudged at once, in random directions, so that what they do to each other averages out. */
function probeAll(target: SmoothTarget, random: Random): Probe[] {
  const { compiled, program, position } = target;
  const read = ({ storage, offsets }: Centring): Float64Array[] =>
    [compiled.valuesOf(storage), compiled.adjointsOf(storage) as Float64Array].map((cells) =>
      new Float64Array(offsets).map((offset) => cells[offset]),
    );
  return program.centrings.map(read).map(([values, slopes], place) => {
    const centring = program.centrings[place];
    const own = position.subarray(centring.first, centring.first + values.length);
    const saved = own.slice();
    for (let site = 0; site < own.length; site++) own[site] += random.uniform() < 0.5 ? nudge : -nudge;
    target.evaluate();
    own.set(saved);
    const [valueChanges, slopeChanges] = read(centring).map((nudged, which) =>
      nudged.map((each, site) => each - (which === 0 ? values : slopes)[site]),
    );
    return { values, slopes, valueChanges, slopeChanges, scales: centring.scales.map((scale) => position[scale]) };
  });
}

/** Regresses the logarithm of the plate's mean curvature on each scale's coordinate, and keeps the best line if it is good. */
function fitGains(probes: readonly Probe[], gains: Float64Array): void {
  const count = probes.length;
  const levels = probes.map(({ valueChanges: moves, slopeChanges }) =>
    Math.log(
      -sum(moves.length, (site) => moves[site] * slopeChanges[site]) / sum(moves.length, (site) => moves[site] ** 2),
    ),
  );
  const meanLevel = sum(count, (draw) => levels[draw]) / count;
  const spread = sum(count, (draw) => (levels[draw] - meanLevel) ** 2);
  let best = leastExplained;
  gains.fill(0);
  for (let scale = 0; count >= fewestDraws && scale < gains.length - 1; scale++) {
    const mean = sum(count, (draw) => probes[draw].scales[scale]) / count;
    const product = sum(count, (draw) => (probes[draw].scales[scale] - mean) * levels[draw]);
    const gain = product / sum(count, (draw) => (probes[draw].scales[scale] - mean) ** 2);
    const explained = (gain * product) / spread;
    if (!(explained > best)) continue;
    best = explained;
    gains.fill(0);
    [gains[0], gains[scale + 1]] = [-gain * mean, gain];
  }
}

/** `visit` puts the target at each of some draws in turn. */
export function fitCentrings(target: SmoothTarget, random: Random, visit: (action: () => void) => void): void {
  const draws: Probe[][] = [];
  visit(() => {
    if (Number.isFinite(target.evaluate())) draws.push(probeAll(target, random));
  });
  for (const [place, centring] of draws.length === 0 ? [] : target.program.centrings.entries()) {
    const [curvatures, pulls, gains] = [centring.curvatures, centring.pulls, centring.gains].map(
      target.compiled.valuesOf,
    );
    const probes = draws.map((draw) => draw[place]);
    fitGains(probes, gains);
    const factors = probes.map(({ scales }) =>
      Math.exp(gains[0] + sum(scales.length, (scale) => gains[scale + 1] * scales[scale])),
    );
    for (let site = 0; site < curvatures.length; site++) {
      const total = (term: (probe: Probe, factor: number) => number): number =>
        sum(probes.length, (draw) => term(probes[draw], factors[draw]));
      const products = total(
        ({ valueChanges, slopeChanges }, factor) => (valueChanges[site] * slopeChanges[site]) / factor,
      );
      const curvature = Math.max(-products / total(({ valueChanges }) => valueChanges[site] ** 2), 0);
      const pull =
        curvature === 0
          ? 0
          : total(({ values, slopes }, factor) => slopes[site] / factor + curvature * values[site]) / probes.length;
      if (Number.isFinite(curvature + pull)) [curvatures[site], pulls[site]] = [curvature, pull];
    }
  }
}
