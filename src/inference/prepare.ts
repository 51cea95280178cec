// From a model and its data to a plan, and whether a run's settings fit that plan.
import type { DataSet } from '../data/data-set.js';
import { makePlan } from '../plan/make-plan.js';
import type { Plan, PlanOptions } from '../plan/plan.js';
import type { ModelSpec } from '../spec/model.js';
import { allStatements } from '../spec/walk.js';
import { withDataBlock } from './data-block.js';
import type { RunSettings } from './method.js';
import { methodOf } from './methods.js';
import { monitoredParts } from './recorder.js';
import { checkInits } from './start/inits.js';

export function prepareModel(spec: ModelSpec, data: DataSet, options: PlanOptions = {}): Plan {
  return makePlan(spec, withDataBlock(spec, data, options.dataSeed ?? 0), options);
}

export function planOptionsOf(spec: ModelSpec, settings: RunSettings): PlanOptions {
  const hasDraws = allStatements([
    ...spec.dataBlock,
    ...(spec.dataBlock.length > 0 ? spec.functions.flatMap(({ body }) => body) : []),
  ]).some(({ kind }) => kind === 'assume');
  return { ...methodOf(settings).planOptions?.(settings), ...(hasDraws && { dataSeed: settings.seed }) };
}

export function checkRun(plan: Plan, settings: RunSettings): void {
  monitoredParts(plan, settings.monitor);
  for (const inits of settings.inits ?? []) checkInits(plan, inits);
  methodOf(settings).check?.(plan, settings.options);
}
