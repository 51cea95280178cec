// The plates of a relation whose elements the data fix.
import { elementName, indicesAt } from '../../math/array.js';
import { Problem } from '../../problem/problem.js';
import { element } from '../terms/memory.js';
import type { Storage } from '../terms/storage.js';
import { assumePlate, type Source } from './draws.js';
import { elementTerm } from './fixed.js';
import { Law } from './law.js';
import { type Placement, placementOf } from './placement.js';
import type { PlateRegion } from './region.js';
import { branch } from './scopes.js';
import { hasNumbers, sizeOf, type Value } from './value.js';
import type { Variable } from './variables.js';
import { observe } from './weights.js';

function selected({ shape, offsetAt }: Placement, storage: Storage): Value {
  return { shape, at: (indices) => element(storage, offsetAt(indices)) };
}

function refusePartlyObserved({ relation, offsets, shape }: Placement, variable: Variable, region: PlateRegion): void {
  const { at, target } = relation.statement;
  const starts = region.domain.startsOf(sizeOf({ shape }), at);
  const isMissing = (place: number): boolean => Number.isNaN(variable.storage.values[offsets[place]]);
  for (let node = 0; node < region.domain.size; node++) {
    for (let place = starts[node] + 1; place < starts[node + 1]; place++) {
      if (isMissing(place) === isMissing(starts[node])) continue;
      const missing = elementName(
        target.name,
        indicesAt(variable.shape, offsets[isMissing(place) ? place : starts[node]]),
      );
      const detail = `${missing} is missing, but other elements of the same draw are observed. Give all of them or none.`;
      throw new Problem('partly-observed', detail, { ...at, variable: target.name });
    }
  }
}

function defineUnobserved(placement: Placement, { storage }: Variable, region: PlateRegion): void {
  const { relation, elements, offsets } = placement;
  const { right, statement } = relation;
  const { at } = statement;
  if (!(right instanceof Law)) {
    const value = elementTerm(placement, right);
    elements.put({ role: { kind: 'map' }, at, name: storage.name, value }, { storage, offsets });
    return;
  }
  const starts = placement.shape.length === 0 ? undefined : region.domain.startsOf(sizeOf(placement), at);
  region.put(assumePlate(right, selected(placement, storage), region, at), { storage, offsets, starts });
}

export function define(placement: Placement, variable: Variable): void {
  const { relation, offsets } = placement;
  const { at } = relation.statement;
  const region = relation.context.region as PlateRegion;
  const { values } = variable.storage;
  const missing = offsets.reduce((count, offset) => count + Number(Number.isNaN(values[offset])), 0);
  if (missing === offsets.length) {
    defineUnobserved(placement, variable, region);
    return;
  }
  const given = selected(placement, variable.storage.isFixed ? variable.storage : variable.initial);
  if (missing === 0) {
    observe(relation.right as Source, given, region, at);
    return;
  }
  if (placement.shape.length > 0) refusePartlyObserved(placement, variable, region);
  const isGiven = hasNumbers(given);
  branch(region, isGiven, at, (inner, isYes) => {
    if (isYes) observe(relation.right as Source, given, inner, at);
    else defineUnobserved(placementOf(relation, variable.shape, inner as PlateRegion), variable, inner as PlateRegion);
  });
}
