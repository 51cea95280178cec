// Chooses the move for a plate of sites that go one at a time.
import type { Graph } from '../../graph/graph.js';
import type { Unit } from '../../graph/unit.js';
import type { StaticPlate } from '../../plan/plan.js';
import type { Links } from '../../plan/smooth/links.js';
import { unchecked } from '../../plan/terms/require.js';
import { ArrayWalk } from './array-walk.js';
import { hasFixedBounds } from './bounds.js';
import type { Chain, SiteMove, Tally } from './chain.js';
import { Conjugate, conjugateFamilyOf } from './conjugate.js';
import { isDiscrete } from './constraints.js';
import { Enumeration } from './enumeration.js';
import type { KernelName } from './options.js';
import { JointRedraw, PriorRedraw } from './prior-redraw.js';
import { ScalarWalk } from './scalar-walk.js';
import { Slice } from './slice.js';

/** Of the updates of a site, how many are followed by a joint redraw, and how many slices by a redraw from the prior. */
const [jointShare, redrawShare] = [0.25, 0.1];
/** The values of a categorical site have no order that a slice could use. */
const mostEnumerated = { ordered: 12, categorical: 256 };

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

function hasFewValues(unit: Unit): boolean {
  const [lower, upper] = (unit.plate.operands ?? []).map(unchecked);
  return (
    isDiscrete(unit) &&
    upper.high - lower.low < mostEnumerated[unit.family?.name === 'dcat' ? 'categorical' : 'ordered']
  );
}

export class SiteMoves {
  /** The variables that have joint redraws. */
  readonly joint = new Set<string>();
  private readonly parents: ReadonlySet<number>;
  private readonly fragileParents: ReadonlySet<number>;
  private readonly hasFragile: boolean;
  /** The static sites on which a scope depends. */
  private readonly steering: ReadonlySet<StaticPlate>;

  constructor(
    private readonly chain: Chain,
    private readonly links: Links,
  ) {
    const { graph } = chain;
    this.parents = parentsOf(graph, ({ kind }) => kind === 'assume');
    this.fragileParents = parentsOf(graph, isFragile);
    this.hasFragile = graph.nodes.units.some(isFragile);
    const binds = [...links.reads].filter(
      ([{ role }]) => role.kind === 'branch' || role.kind === 'loop' || role.kind === 'store',
    );
    this.steering = links.upstream(binds.flatMap(([, reads]) => [...reads]));
  }

  /** A kernel that does not suit the plate gives way to the automatic choice. */
  choose(unit: Unit, kernel: KernelName): SiteMove {
    if (kernel === 'prior') return new PriorRedraw(this.chain, unit, this.tally('prior', unit));
    if (kernel === 'mh' || kernel === 'block') return this.walk(unit);
    if (kernel === 'slice')
      return this.canTry(unit) ? new Slice(this.chain, unit, this.tally('slice', unit)) : this.walk(unit);
    const move = this.gibbs(unit) ?? this.general(unit);
    const needsJoint = unit.isScoped
      ? this.hasFragile
      : (isDiscrete(unit) ? this.parents : this.fragileParents).has(unit.id);
    if (!needsJoint || kernel === 'gibbs' || unit.family?.sample === undefined) return move;
    this.joint.add(unit.plate.name ?? '');
    return this.sometimes(move, new JointRedraw(this.chain, unit, this.tally('joint', unit)), jointShare);
  }

  /** Needs nothing of the model's form. */
  general(unit: Unit): SiteMove {
    if (!this.canTry(unit)) return this.walk(unit);
    const slice = new Slice(this.chain, unit, this.tally('slice', unit));
    return unit.family?.sample === undefined
      ? slice
      : this.sometimes(slice, new PriorRedraw(this.chain, unit, this.tally('prior', unit)), redrawShare);
  }

  /** Probing for a conjugate law costs more than a slice, but a label has no order for a slice to use. */
  quickest(unit: Unit): SiteMove {
    return (isDiscrete(unit) && this.gibbs(unit)) || this.general(unit);
  }

  private gibbs(unit: Unit): SiteMove | undefined {
    if (this.canTry(unit) && hasFewValues(unit))
      return new Enumeration(this.chain, unit, this.tally('enumeration', unit));
    const family = unit.isScoped ? undefined : conjugateFamilyOf(this.links, unit);
    return family && new Conjugate(this.chain, unit, this.tally('conjugate', unit), family, this.general(unit));
  }

  private walk(unit: Unit): SiteMove {
    return new (unit.family?.kind === 'multivariate' ? ArrayWalk : ScalarWalk)(
      this.chain,
      unit,
      this.tally('mh', unit),
    );
  }

  /** Whether it is one number whose trial values make no scope come or go. */
  private canTry(unit: Unit): boolean {
    return !unit.isScoped && unit.family?.kind !== 'multivariate' && !this.steering.has(unit.plate as StaticPlate);
  }

  private tally(kernel: string, { plate }: Unit): Tally {
    return this.chain.tally(kernel, [plate.name ?? '']);
  }

  private sometimes(always: SiteMove, extra: SiteMove, share: number): SiteMove {
    const { random } = this.chain;
    return {
      update(node) {
        always.update(node);
        if (random.uniform() < share) extra.update(node);
      },
    };
  }
}
