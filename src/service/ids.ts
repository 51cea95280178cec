// Names for sessions and runs that cannot be guessed.
import { randomBytes } from 'node:crypto';

export function newId(prefix: 'ses' | 'run'): string {
  return `${prefix}_${randomBytes(10).toString('hex')}`;
}
