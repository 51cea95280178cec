// A plan, with what clients are told of it.
import type { DataSet } from '../../data/data-set.js';
import { prepareModel } from '../../inference/prepare.js';
import { describePlan } from '../../plan/describe.js';
import type { Plan } from '../../plan/plan.js';
import type { ModelSpec } from '../../spec/model.js';
import { type Parcel, seal } from '../threads/parcel.js';

export interface Prepared {
  /** The plan's options, as JSON. A session has one plan for each key that its runs ask for. */
  readonly key: string;
  readonly plan: Parcel<Plan>;
  /** Replies, as JSON. The session's lacks its id. */
  readonly session: string;
  readonly graph: string;
}

export function prepare(spec: ModelSpec, data: DataSet, key: string): Prepared {
  const plan = prepareModel(spec, data, JSON.parse(key));
  const { variables, nodes, edges } = describePlan(plan);
  const levels = Object.fromEntries([...data].flatMap(([name, { levels }]) => (levels ? [[name, levels]] : [])));
  return {
    key,
    plan: seal(plan),
    session: JSON.stringify({ variables, levels, warnings: plan.warnings }),
    graph: JSON.stringify({ nodes, edges }),
  };
}
