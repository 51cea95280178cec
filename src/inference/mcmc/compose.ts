// Chooses the moves for each plate of sites, and the order in which a sweep makes them.
import type { Graph } from '../../graph/graph.js';
import type { Unit } from '../../graph/unit.js';
import { ArrayWalk } from './array-walk.js';
import { hasFixedBounds } from './bounds.js';
import type { Chain, Kernel, SiteMove } from './chain.js';
import { constraintOf, isDiscrete } from './constraints.js';
import { kernelFor, type McmcOptions } from './options.js';
import { JointRedraw, PriorRedraw, wholeRedraw } from './prior-redraw.js';
import { ScalarWalk } from './scalar-walk.js';
import { SumWalk } from './sum-walk.js';

const jointShare = 0.25;

/** Whether a change in a parent can take the support from under the site. */
function isFragile(unit: Unit): boolean {
  return unit.kind === 'assume' && (isDiscrete(unit) || !hasFixedBounds(unit));
}

/** The static plates whose values reach the parameters of a site that passes the test. */
function parentsOf({ plan, nodes }: Graph, test: (unit: Unit) => boolean): Set<number> {
  const inScopes = nodes.units.some((unit) => unit.isScoped && test(unit));
  const children = nodes.staticUnits.filter(
    (unit) => test(unit) || (inScopes && ['branch', 'loop'].includes(unit.kind)),
  );
  const parents = new Set(children.flatMap(({ id }) => plan.plates[id].needs));
  for (const id of parents)
    if (nodes.units[id].kind !== 'assume') for (const other of plan.plates[id].needs) parents.add(other);
  return parents;
}

function sometimes(chain: Chain, always: SiteMove, extra: SiteMove, share: number): SiteMove {
  return {
    update(node) {
      always.update(node);
      if (chain.random.uniform() < share) extra.update(node);
    },
  };
}

function overPlate({ origin, end }: Unit, move: SiteMove): Kernel {
  return {
    sweep() {
      for (let node = origin; node < end; node++) move.update(node);
    },
  };
}

/**
 * A sweep goes through all the sites that could exist, in a fixed order, and passes over those that do not. No site
 * is chosen from among a changing number, so the ratio has no term for that.
 */
export function composeKernels(chain: Chain, options: McmcOptions): Kernel[] {
  const { graph } = chain;
  const { nodes } = graph;
  const fragileParents = parentsOf(graph, isFragile);
  const parents = parentsOf(graph, ({ kind }) => kind === 'assume');
  const hasFragile = nodes.units.some(isFragile);
  const needsJoint = (unit: Unit): boolean =>
    unit.isScoped ? hasFragile : (isDiscrete(unit) ? parents : fragileParents).has(unit.id);
  const joint: string[] = [];
  const moveFor = (unit: Unit): SiteMove => {
    const variables = [unit.plate.name ?? ''];
    const kernel = kernelFor(options, unit.plate.name);
    if (kernel === 'prior') return new PriorRedraw(chain, unit, chain.tally('prior', variables));
    const walk = new (unit.family?.kind === 'multivariate' ? ArrayWalk : ScalarWalk)(
      chain,
      unit,
      chain.tally('mh', variables),
    );
    if (kernel === 'mh' || unit.family?.sample === undefined || !needsJoint(unit)) return walk;
    joint.push(...variables);
    return sometimes(chain, walk, new JointRedraw(chain, unit, chain.tally('joint', variables)), jointShare);
  };
  const moves = nodes.units.map((unit) => (unit.kind === 'assume' ? moveFor(unit) : undefined));
  const kernels = nodes.staticUnits.flatMap((unit): Kernel[] => {
    const move = moves[unit.id];
    return move !== undefined
      ? [overPlate(unit, move)]
      : constraintOf(unit) === 'sum'
        ? [new SumWalk(chain, unit)]
        : [];
  });
  if (nodes.units.some(({ kind, isScoped }) => isScoped && kind === 'assume')) {
    const visit = (node: number, { id }: Unit): void => moves[id]?.update(node);
    kernels.push({ sweep: () => nodes.forEachScoped(visit) });
  }
  if (joint.length > 0) {
    const tally = chain.tally('whole', [...new Set(joint)]);
    kernels.push({ sweep: () => wholeRedraw(chain, tally) });
  }
  return kernels;
}
