// Gives labels their codes, in the alphabetical order that R's factor() uses in an English locale.
import { Problem } from '../../problem/problem.js';
import { quoted } from '../text/scanner.js';
import { withIsoDates } from './dates.js';

/** Case tells alleles and genotypes apart: A and a, AaBb and aabb. */
const genotype = /^(?:.|(?:(.)\1){1,8})$/;
const word = /^[\p{L} ]+\.?$/u;

function refuseTwins(name: string, levels: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const level of levels) {
    if (level.length > 100 || !word.test(level)) continue;
    const key = level.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const twin = seen.get(key);
    if (twin !== undefined && !genotype.test(key)) {
      const detail = `${name} has both ${quoted(twin)} and ${quoted(level)}, which would be two groups.`;
      throw new Problem('ambiguous-data', `${detail} Spell them alike, or more plainly apart.`);
    }
    seen.set(key, level);
  }
}

/** `codes[k]` is the code of `labels[k]`. Labels may repeat. */
export function levelsOf(name: string, labels: readonly string[]): { levels: string[]; codes: Int32Array } {
  const spelt = withIsoDates(name, labels);
  // The locale is fixed, so that codes do not depend on the machine.
  const compare = (left: string, right: string): number =>
    left === right ? 0 : left.localeCompare(right, 'en') || (left < right ? -1 : 1);
  const order = Array.from(spelt.keys()).sort((left, right) => compare(spelt[left], spelt[right]));
  const levels: string[] = [];
  const codes = new Int32Array(labels.length);
  for (const index of order) {
    if (spelt[index] !== levels.at(-1)) levels.push(spelt[index]);
    codes[index] = levels.length;
  }
  refuseTwins(name, levels);
  return { levels, codes };
}
