// The variables whose elements come and go. Nodes claim elements by a key, and readers look them up.
import type { DataSet } from '../../data/data-set.js';
import { indicesAt } from '../../math/array.js';
import type { Position } from '../../problem/problem.js';
import { keyOfIndices, radixOf, type Table } from '../table.js';
import { plus, times } from '../terms/apply.js';
import { element, query, read } from '../terms/memory.js';
import { makeStorage } from '../terms/storage.js';
import { constant, type Term, zero } from '../terms/term.js';
import { existing } from './blocks.js';
import { draw, type Source } from './draws.js';
import { Law } from './law.js';
import { fitted, shapeToFit } from './local-arrays.js';
import type { Relation } from './places.js';
import type { Region } from './region.js';
import { branch, loops } from './scopes.js';
import { type Shapes, VaryingShape } from './shapes.js';
import { select, shapeForIndices } from './subset.js';
import type { Survey } from './survey.js';
import { hasNumbers, offsetOf, squeezed, type Value, withRank } from './value.js';
import { observe } from './weights.js';

function keyTerm({ rank }: Table, indices: readonly Term[]): Term {
  return indices.slice(0, rank).reduce((key, index) => plus(times(key, constant(radixOf(rank))), index), zero);
}

export class Tables {
  readonly all: Table[] = [];
  private readonly byName = new Map<string, Table>();

  constructor(
    private readonly data: DataSet,
    private readonly ranks: ReadonlyMap<string, number>,
    private readonly survey: Survey,
    private readonly shapes: Shapes,
  ) {}

  get(name: string, at: Position): Table {
    const made = this.byName.get(name);
    if (made !== undefined) return made;
    const shape = this.shapes.isStated(name) ? this.shapes.of(name, at) : undefined;
    const counts = (this.survey.definers.get(name) ?? []).map(({ statement }) => statement.target.indices?.length ?? 0);
    const rank = shape?.length ?? Math.max(this.ranks.get(name) ?? 0, ...counts);
    const given = new Map<number, number>();
    for (const [offset, value] of this.data.get(name)?.values.entries() ?? []) {
      if (!Number.isNaN(value)) given.set(keyOfIndices(indicesAt(shape ?? [], offset)), value);
    }
    const table = { id: this.all.length, name, rank, shape, given };
    this.all.push(table);
    this.byName.set(name, table);
    return table;
  }

  valueOf(name: string, at: Position): Value {
    const table = this.get(name, at);
    const id = constant(table.id);
    const raw = (indices: readonly Term[]): Term => read(query('slot', id, keyTerm(table, indices)));
    const shape =
      table.shape?.map(constant) ??
      Array.from({ length: table.rank }, (_, axis) => query('extent', id, constant(axis)));
    const largestIndex = table.shape === undefined ? radixOf(table.rank) - 1 : undefined;
    return { shape, raw, at: (indices) => existing(raw(indices), indices, { name, at }), largestIndex };
  }

  define(relation: Relation): void {
    const { statement, context, right } = relation;
    const { target, at } = statement;
    const table = this.get(target.name, at);
    const rank = squeezed({ shape: right.shape, at: () => zero }).shape.length;
    if (relation.subscripts === undefined && table.shape === undefined && rank > table.rank)
      throw new VaryingShape(target.name, rank);
    const subscripts = relation.subscripts ?? Array<null>(table.rank).fill(null);
    const whole = this.valueOf(target.name, at);
    const shape =
      table.shape === undefined && subscripts.length === table.rank
        ? shapeToFit(subscripts, right)
        : shapeForIndices(whole.shape, subscripts.length, target);
    const selection = select(subscripts, { shape, largestIndex: whole.largestIndex }, target);
    const store = (region: Region): void => {
      const source = statement.kind === 'map' ? (right as Value) : draw(right as Source, region, at);
      // One draw must not be spread over several elements, as a computed number is.
      if (right instanceof Law)
        withRank(
          { ...source, shape: selection.shape },
          rank,
          `${target.name}, which is drawn from ${right.call.name},`,
          at,
        );
      const value = fitted(source, selection.shape, target);
      loops(region, value.shape, at, (inner, turns) => {
        const indices = selection.indicesOf(turns);
        const operands = [keyTerm(table, indices), value.at(turns)];
        inner.add({ role: { kind: 'store', table: table.id }, at, name: target.name, label: indices, operands });
      });
    };
    const values = this.data.get(target.name)?.values;
    if (statement.kind === 'map' || values === undefined || table.given.size === 0) {
      store(context.region);
      return;
    }
    const storage = makeStorage('', values.length, true, values);
    const given: Value = {
      shape: selection.shape,
      at: (turns) => element(storage, offsetOf(shape, selection.indicesOf(turns))),
    };
    const isGiven = hasNumbers(given);
    branch(context.region, isGiven, at, (region, isYes) =>
      isYes ? observe(right as Source, given, region, at) : store(region),
    );
  }
}
