// Small, varied, valid models for property tests. Most of their draws from the prior have a finite density.
import type { DataSet } from '../../src/data/data-set.js';
import { Random } from '../../src/math/random.js';
import * as changing from './random-models/changing.js';
import * as fixed from './random-models/fixed.js';
import { Writer } from './random-models/writer.js';

const parts = { ...fixed, ...changing };

export type Feature = keyof typeof parts;

// Sorted, because the order of a module's exports depends on what loads it.
export const allFeatures = Object.keys(parts).sort() as Feature[];
/** With only these, every state of a model has the same sites. */
export const fixedFeatures = Object.keys(fixed).sort() as Feature[];

export interface RandomModel {
  readonly text: string;
  readonly data: DataSet;
  readonly features: readonly Feature[];
}

/** Two to four parts from those allowed, each reading what the earlier ones define, with the statements shuffled. */
export function randomModel(seed: number, allowed: readonly Feature[] = allFeatures): RandomModel {
  const writer = new Writer(new Random(seed, 0));
  writer.reals.push(writer.define('x', `~ ${writer.around(String(writer.number()))}`));
  const features = Array.from({ length: writer.between(2, 4) }, () => writer.pick(allowed));
  for (const feature of features) parts[feature](writer);
  const shuffled: string[] = [];
  for (const statement of writer.statements) shuffled.splice(writer.between(0, shuffled.length), 0, statement);
  const text = [...writer.functions, `model {\n  ${shuffled.join('\n  ')}\n}\n`].join('\n');
  return { text, data: writer.data, features };
}
