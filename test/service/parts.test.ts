// The service's small parts: the order of columns, parcels and the merging of kernels.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortElements, splitNames } from '../../src/service/element-names.js';
import { mergeKernels } from '../../src/service/reporting/kernels.js';
import { release } from '../../src/service/threads/garbage.js';
import { seal, unseal } from '../../src/service/threads/parcel.js';

test('elements are ordered by variable and then by index, however they came', () => {
  const indices = [1, 2, 9, 10, 11, 19, 20, 100, 101];
  const grid = indices.flatMap((row) => indices.map((column) => `x[${row},${column}]`));
  const ordered = ['x10', 'x2[2]', 'x2[10]', ...grid, 'x1', 'a', 'ab[3]', 'b'];
  const property = fc.property(fc.shuffledSubarray(ordered), (some) => {
    expect(sortElements(some, ['x10', 'x2', 'x', 'x1'])).toEqual(ordered.filter((name) => some.includes(name)));
  });
  fc.assert(property, { seed: 1 });
});

test('a comma inside brackets parts no names', () => {
  expect(splitNames('mu, x[2, 3],y[1]')).toEqual(['mu', 'x[2, 3]', 'y[1]']);
});

test('a parcel shares shared memory, and outlives the release of what it borrowed', () => {
  const [shared, borrowed] = [new Int32Array(new SharedArrayBuffer(4)), Float64Array.of(1, 2)];
  const parcel = seal(new Map(Object.entries({ shared, borrowed })));
  release([shared, borrowed]);
  shared[0] = 7;
  expect(borrowed).toHaveLength(0);
  expect([...unseal(parcel).values()]).toEqual([Int32Array.of(7), Float64Array.of(1, 2)]);
});

test('the rates of a kernel are those of all its proposals, not the mean over chains', () => {
  const kernel = { kernel: 'mh', variables: ['x'] };
  const merged = mergeKernels([
    { ...kernel, proposals: 10, accepted: 10, evaluations: 100 },
    { ...kernel, variables: ['y'], proposals: 0, accepted: 0, evaluations: 0 },
    { ...kernel, proposals: 30, accepted: 0, evaluations: 20 },
  ]);
  expect(merged).toEqual([
    { ...kernel, proposals: 40, acceptance: 0.25, evaluationsPerProposal: 3 },
    { ...kernel, variables: ['y'], proposals: 0, acceptance: null, evaluationsPerProposal: null },
  ]);
});
