// Every function and operator of the model language.
import { byName } from '../distributions/by-name.js';
import { elementary } from './elementary.js';
import type { LanguageFunction } from './function.js';
import { matrixRoutines } from './matrix.js';
import { ofDistributions } from './of-distributions.js';
import { operators } from './operators.js';
import { series } from './series.js';
import { special } from './special.js';
import { structural } from './structural.js';
import { vectorRoutines } from './vector.js';

export const functions: ReadonlyMap<string, LanguageFunction> = byName([
  ...operators,
  ...elementary,
  ...special,
  ...structural,
  ...matrixRoutines,
  ...vectorRoutines,
  ...series,
  ...ofDistributions,
]);
