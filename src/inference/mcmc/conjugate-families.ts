// The exponential families that a site's full conditional can have.
import { wishart } from '../../distributions/multivariate/wishart.js';
import { cholesky, invertDefinite, logDeterminant, solveLower, solveTransposed } from '../../math/linear-algebra.js';
import type { Random } from '../../math/random.js';
import { clampPositive, clampProportion, gammaVariate, logGammaVariate } from '../../math/variates.js';
import { linear, logarithm, logComplement, quadratic } from '../../plan/smooth/conjugacy.js';

type Values = readonly number[];

/** An anchor is a typical value, and for a normal family then a typical deviation of each element. */
export interface ConjugateFamily {
  /** The kinds of addend that keep a log density in the family. */
  readonly parts: number;
  /** One more than there are statistics, and such that their statistics differ independently. */
  probes(anchor: Values): Values[];
  statistics(values: Values, anchor: Values): number[];
  /** From the coefficients of the statistics: a draw, and a better anchor. Nothing if they give no proper law. */
  draw(coefficients: Values, anchor: Values, random: Random): { values: Values; anchor: Values } | undefined;
}

function pairsOf(size: number): [number, number][] {
  return Array.from({ length: size }, (_, row) =>
    Array.from({ length: row + 1 }, (_unused, column): [number, number] => [row, column]),
  ).flat();
}

/** The symmetric matrix M for which these are the coefficients of -trace(M X) / 2 in the lower triangle of X. */
function matrixOf(coefficients: Values, size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (const [place, [row, column]] of pairsOf(size).entries()) {
    matrix[row * size + column] = matrix[column * size + row] = (row === column ? -2 : -1) * coefficients[place];
  }
  return matrix;
}

function normalised(shares: Values): number[] {
  const total = shares.reduce((sum, share) => sum + share);
  return shares.map((share) => share / total);
}

export const normal: ConjugateFamily = {
  parts: linear | quadratic,
  probes(anchor) {
    const size = anchor.length / 2;
    const shifted = (steps: (place: number) => number): number[] =>
      anchor.slice(0, size).map((centre, place) => centre + steps(place) * anchor[size + place]);
    const singles = Array.from({ length: size }, (_, own) => shifted((place) => -Number(place === own)));
    return [
      shifted(() => 0),
      ...singles,
      ...pairsOf(size).map((pair) => shifted((place) => Number(pair.includes(place)))),
    ];
  },
  statistics(values, anchor) {
    const scores = values.map((value, place) => (value - anchor[place]) / anchor[values.length + place]);
    return [...scores, ...pairsOf(values.length).map(([row, column]) => scores[row] * scores[column])];
  },
  draw(coefficients, anchor, random) {
    const size = anchor.length / 2;
    const [lower, mean] = [matrixOf(coefficients.slice(size), size), Float64Array.from(coefficients.slice(0, size))];
    if (!cholesky(lower, size, lower)) return undefined;
    solveLower(lower, size, mean);
    const drawn = mean.map((value) => value + random.normal());
    const [values, centre] = [drawn, mean].map((scores) => {
      solveTransposed(lower, size, scores);
      return Array.from(scores, (score, place) => anchor[place] + score * anchor[size + place]);
    });
    return {
      values,
      anchor: [...centre, ...centre.map((_, place) => anchor[size + place] / lower[place * (size + 1)])],
    };
  },
};

export const gamma: ConjugateFamily = {
  parts: linear | logarithm,
  probes: ([centre]) => [[centre], [centre / 2], [centre * 2]],
  statistics: ([value], [centre]) => [Math.log(value), value / centre],
  draw([power, slope], [centre], random) {
    const [shape, rate] = [power + 1, -slope / centre];
    return shape > 0 && rate > 0
      ? { values: [gammaVariate(random, shape, rate)], anchor: [(shape + 1) / rate] }
      : undefined;
  },
};

export const dirichlet: ConjugateFamily = {
  parts: logarithm,
  probes: (anchor) => [
    anchor,
    ...anchor.map((_, own) => normalised(anchor.map((share, place) => (place === own ? 2 * share : share)))),
  ],
  statistics: (values) => values.map(Math.log),
  draw(powers, _anchor, random) {
    if (!powers.every((power) => power > -1)) return undefined;
    const logs = powers.map((power) => logGammaVariate(random, power + 1));
    const values = normalised(logs.map((log) => Math.exp(log - Math.max(...logs)))).map(clampPositive);
    return { values, anchor: normalised(powers.map((power) => power + 2)) };
  },
};

export const beta: ConjugateFamily = {
  parts: logarithm | logComplement,
  probes: ([share]) => dirichlet.probes([share, 1 - share]).map(([first]) => [first]),
  statistics: ([share]) => [Math.log(share), Math.log1p(-share)],
  draw(powers, anchor, random) {
    const drawn = dirichlet.draw(powers, anchor, random);
    return drawn && { values: [clampProportion(drawn.values[0])], anchor: [drawn.anchor[0]] };
  },
};

export const precisionMatrix: ConjugateFamily = {
  parts: linear | logarithm,
  probes(anchor) {
    const size = Math.sqrt(anchor.length);
    const raised = (pair: readonly number[]): number[] => {
      const side = (place: number): number => (pair.includes(place) ? Math.sqrt(anchor[place * (size + 1)]) : 0);
      return anchor.map((value, cell) => value + side(Math.floor(cell / size)) * side(cell % size));
    };
    return [anchor, anchor.map((value) => value / 2), ...pairsOf(size).map(raised)];
  },
  statistics(values) {
    const size = Math.sqrt(values.length);
    return [
      logDeterminant(Float64Array.from(values), size),
      ...pairsOf(size).map(([row, column]) => values[row * size + column]),
    ];
  },
  draw([power, ...slopes], anchor, random) {
    const size = Math.sqrt(anchor.length);
    const [rate, degrees, values, inverse] = [
      matrixOf(slopes, size),
      2 * power + size + 1,
      new Float64Array(anchor.length),
      new Float64Array(anchor.length),
    ];
    if (!(degrees > size - 1) || !invertDefinite(rate, size, inverse)) return undefined;
    wishart.sample(
      random,
      [
        { shape: [size, size], values: rate },
        { shape: [], values: Float64Array.of(degrees) },
      ],
      values,
    );
    return { values: [...values], anchor: Array.from(inverse, (value) => degrees * value) };
  },
};
