// Brings the tables of docs/language.md up to date with the compiled registries.
import { readFileSync, writeFileSync } from 'node:fs';
import { distributions } from '../dist/src/distributions/registry.js';
import { functions } from '../dist/src/functions/registry.js';
import { withTables } from './language-tables.mjs';

const page = new URL('../docs/language.md', import.meta.url);
writeFileSync(page, withTables(readFileSync(page, 'utf8'), distributions, functions));
