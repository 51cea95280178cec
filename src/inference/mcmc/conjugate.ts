// Gibbs sampling where the full conditional is in an exponential family. The log density at a few probes gives its
// parameters, through any linear predictor or mixture index. The probes do not depend on the site's value, and the draw
// is weighed as a Metropolis-Hastings proposal, so neither rounding nor a mistaken analysis can bias the chain.
import type { Unit } from '../../graph/unit.js';
import type { StaticPlate } from '../../plan/plan.js';
import { partsOfDensity } from '../../plan/smooth/conjugacy.js';
import type { Links } from '../../plan/smooth/links.js';
import type { Chain, SiteMove, Tally } from './chain.js';
import { beta, type ConjugateFamily, dirichlet, gamma, normal, precisionMatrix } from './conjugate-families.js';

const families: Readonly<Record<string, ConjugateFamily>> = {
  dnorm: normal,
  dmnorm: normal,
  'dmnorm.vcov': normal,
  dgamma: gamma,
  dexp: gamma,
  dchisqr: gamma,
  dbeta: beta,
  ddirch: dirichlet,
  dwish: precisionMatrix,
};

/** Beyond so many elements, probing costs more than moving them one by one. A plate of normal sites within it is one block. */
const largestBlock = 9;

export function conjugateFamilyOf(links: Links, { plate, role, outputs }: Unit): ConjugateFamily | undefined {
  const family =
    role.kind === 'assume' && !role.isTruncated && Object.hasOwn(families, role.family)
      ? families[role.family]
      : undefined;
  const starts = outputs?.starts;
  if (
    family === undefined ||
    !outputs?.storage.name ||
    starts?.some((start, node) => start - starts[node - 1] > largestBlock)
  )
    return undefined;
  const parts = partsOfDensity(links, plate as StaticPlate, family === beta || family === dirichlet);
  return (parts & ~family.parts) === 0 ? family : undefined;
}

/** Gauss-Jordan elimination with pivoting. Each row ends in its right-hand side. */
function solved(rows: number[][]): number[] {
  for (let pivot = 0; pivot < rows.length; pivot++) {
    const best = rows.reduce(
      (most, row, place) => (place > pivot && Math.abs(row[pivot]) > Math.abs(rows[most][pivot]) ? place : most),
      pivot,
    );
    [rows[pivot], rows[best]] = [rows[best], rows[pivot]];
    for (const row of rows) {
      const multiple = row === rows[pivot] ? 0 : row[pivot] / rows[pivot][pivot];
      for (let column = pivot; multiple !== 0 && column < row.length; column++)
        row[column] -= multiple * rows[pivot][column];
    }
  }
  return rows.map((row, pivot) => row[rows.length] / row[pivot]);
}

export class Conjugate implements SiteMove {
  private readonly anchors: Float64Array;
  private readonly isBlock: boolean;

  /** `fallback` moves a site whose probes give no proper law. */
  constructor(
    private readonly chain: Chain,
    private readonly unit: Unit,
    private readonly tally: Tally,
    private readonly family: ConjugateFamily,
    private readonly fallback: SiteMove,
  ) {
    const elements = unit.outputs?.offsets.length ?? 0;
    this.anchors = chain.remember(`anchors of ${unit.signature}`, 2 * elements, Number.NaN);
    this.isBlock = family === normal && elements <= largestBlock;
  }

  update(node: number): void {
    const { chain, unit, family } = this;
    const { graph } = chain;
    if (this.isBlock && node > unit.origin) return;
    const sites = this.isBlock ? Array.from({ length: unit.end - node }, (_, place) => node + place) : [node];
    const cells = sites.flatMap((site) => graph.nodes.cellsOf(site).map((cell) => ({ site, cell })));
    const current = cells.map(({ cell }) => graph.cells[cell]);
    const start = 2 * (unit.outputs?.starts?.[node - unit.origin] ?? node - unit.origin);
    const kept = this.anchors.subarray(start, start + (family === normal ? 2 : 1) * cells.length);
    if (Number.isNaN(kept[0])) kept.fill(1).set(current);
    const anchor = [...kept];
    const setTo = (values: readonly number[]): void => {
      chain.again();
      for (const [place, { site, cell }] of cells.entries()) graph.set(unit, site, cell, values[place]);
    };
    chain.begin();
    const [first, ...others] = family.probes(anchor).map((probe) => {
      setTo(probe);
      return [...family.statistics(probe, anchor), chain.logRatio(true)];
    });
    const coefficients = solved(others.map((row) => row.map((value, column) => value - first[column])));
    const drawn = coefficients.every(Number.isFinite) ? family.draw(coefficients, anchor, chain.random) : undefined;
    if (drawn === undefined) {
      chain.end(this.tally, false);
      if (chain.warmupLeft > 0) kept[0] = Number.NaN;
      for (const site of sites) this.fallback.update(site);
      return;
    }
    if (chain.warmupLeft > 0) kept.set(drawn.anchor);
    const [back, forth] = [current, drawn.values].map((values) => family.statistics(values, anchor));
    setTo(drawn.values);
    chain.decide(
      this.tally,
      coefficients.reduce((sum, each, place) => sum + each * (back[place] - forth[place]), 0),
      true,
    );
  }
}
