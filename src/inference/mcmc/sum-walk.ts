// Moves an amount between the parts of observed sums, where no part can move alone.
import { sitesByCell } from '../../graph/elements.js';
import type { Unit } from '../../graph/unit.js';
import type { StaticPlate } from '../../plan/plan.js';
import type { Links } from '../../plan/smooth/links.js';
import type { Warning } from '../../problem/problem.js';
import type { Chain, Kernel, Tally } from './chain.js';
import { type ConstrainedPart, constrainedParts, isDiscrete } from './constraints.js';
import { StepSizes } from './step-sizes.js';
import { Totals } from './totals.js';

/** After so many sweeps without a direction, a sum is taken to have none. */
const patience = 100;

interface Sums {
  readonly unit: Unit;
  readonly tally: Tally;
  readonly steps: StepSizes;
  /** For each sum: the sweeps that have found no direction, or minus infinity once one has. */
  readonly failures: Float64Array;
}

export class SumWalk implements Kernel {
  private readonly sites: Int32Array;
  private readonly plates: readonly Sums[];

  /** `units` are the static plates of the observations. */
  constructor(
    private readonly chain: Chain,
    units: readonly Unit[],
    private readonly links: Links,
  ) {
    this.sites = sitesByCell(chain.graph.plan);
    this.plates = units.map((unit) => ({
      unit,
      tally: chain.tally('sum', [unit.plate.name ?? '']),
      steps: new StepSizes(chain, String(unit.signature), unit.end - unit.origin),
      failures: chain.remember(`failures of ${unit.signature}`, unit.end - unit.origin),
    }));
  }

  sweep(): void {
    const sums = this.plates.map(({ unit }) => this.partsOf(unit));
    const totals = new Totals(this.chain.graph, sums.flat());
    for (const [place, plate] of this.plates.entries()) {
      for (const [sum, parts] of sums[place].entries()) {
        if (parts.length < 2) continue;
        plate.failures[sum]++;
        for (const part of parts) this.move(plate, sum, part, totals);
      }
    }
  }

  warnings(): Warning[] {
    return this.plates.flatMap(({ unit, failures }) => {
      const direct = new Set(this.partsOf(unit).flatMap((parts) => parts.map((part) => part.unit.outputs?.storage)));
      const behind = [...this.links.upstream(this.links.reads.get(unit.plate as StaticPlate) ?? [])];
      const computed = behind.find(({ outputs }) => !direct.has(outputs?.storage));
      if (computed === undefined && failures.every((count) => count < patience)) return [];
      const cause =
        computed === undefined
          ? 'No move was found that keeps it and the other totals of its parts'
          : `It depends on ${computed.name} through a computed value, and only parts that are random variables themselves can trade amounts`;
      const message = `The observed sum ${unit.plate.name} may hold the chain at its start. ${cause}. Unless the data leave only one state, the draws are not from the posterior. Define one part as the total less the others.`;
      return [{ code: 'stuck-sum', message }];
    });
  }

  private partsOf({ origin, end }: Unit): ConstrainedPart[][] {
    return Array.from(
      { length: end - origin },
      (_, sum) => constrainedParts(this.chain.graph, this.sites, origin + sum).parts,
    );
  }

  private move({ steps, tally, failures }: Sums, sum: number, first: ConstrainedPart, totals: Totals): void {
    const { chain } = this;
    const { graph, random } = chain;
    const direction = totals.direction(first, random);
    if (direction === undefined) return;
    failures[sum] = -Infinity;
    const isWhole = direction.some(({ part }) => isDiscrete(part.unit));
    // The parts share one size, so each step takes its own multiple of it.
    const step = Math.max(steps.get(sum), isWhole ? 0.3 : 0) * random.normal() * Math.exp(random.normal());
    const amount = isWhole ? Math.sign(step) * Math.ceil(Math.abs(step)) : step;
    chain.begin();
    for (const { part, sign } of direction)
      graph.set(part.unit, part.node, part.cell, graph.cells[part.cell] + sign * amount);
    steps.learn(sum, chain.decide(tally, 0, true));
  }
}
