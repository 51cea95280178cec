// Importing this shrinks the room that each graph reserves. At full size every new graph sets off a collection of
// garbage, which would be most of the time of a test that makes hundreds.
import { limits } from '../../src/plan/limits.js';

Object.assign(limits, { scopeCells: 2 ** 17, operands: 2 ** 14, depth: 2000, scopes: 10_000 });
