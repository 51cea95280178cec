// Observed counts that arithmetic has left nearly whole, such as 0.07 * 100, are read as the whole number.
import type { DataSet } from '../../data/data-set.js';
import { distributions } from '../../distributions/registry.js';
import type { ModelSpec } from '../../spec/model.js';
import { allStatements } from '../../spec/walk.js';
import { groupedBy } from '../components.js';

/** Relative. JAGS takes a count that is off by 1e-9 for whole, and refuses one that is off by 1e-6. */
const tolerance = 1e-7;

function snapped(value: number): number {
  const whole = Math.round(value);
  return Math.abs(value - whole) <= Math.min(tolerance * Math.max(1, whole), 1e-3) ? whole : value;
}

function givesCounts(name: string): boolean {
  const family = distributions.get(name);
  return family?.kind === 'multivariate' ? family.constraint === 'counts' : family?.isDiscrete === true;
}

export function withWholeCounts({ body }: ModelSpec, data: DataSet): DataSet {
  const draws = allStatements(body).filter((statement) => statement.kind === 'assume');
  const result = new Map(data);
  for (const [name, statements] of groupedBy(draws, ({ target }) => [target.name])) {
    const given = data.get(name);
    if (given === undefined || !statements.every(({ distribution }) => givesCounts(distribution.name))) continue;
    if (given.values.some((value) => Math.abs(snapped(value) - value) > 0))
      result.set(name, { ...given, values: given.values.map(snapped) });
  }
  return result;
}
