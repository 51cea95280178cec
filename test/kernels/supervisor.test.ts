// What warm-up makes of NUTS's record.
import { expect, it } from 'vitest';
import { Chain } from '../../src/inference/mcmc/chain.js';
import { alone, helped, racing, retired, Supervisor } from '../../src/inference/nuts/supervisor.js';

const origin = new Float64Array(2);

/** The modes of a warm-up in which every trajectory is alike, and each side of a race costs the same. */
function modesOf(trajectory, { bySingles = [1, 1], isFree = true } = {}) {
  const chain = new Chain(undefined, undefined);
  const supervisor = new Supervisor(chain, isFree);
  const modes = [];
  for (
    [chain.warmup, chain.warmupLeft] = [400, 400];
    chain.warmupLeft > 0 && supervisor.mode !== retired;
    chain.warmupLeft--
  ) {
    if (supervisor.mode === racing) {
      supervisor.noteMove(true, origin, Float64Array.of(1, 1), 150);
      supervisor.noteMove(false, origin, Float64Array.from(bySingles), 1);
    }
    supervisor.mode = supervisor.review({ isDivergent: false, isWalled: false, ...trajectory }, 2);
    if (modes.at(-1) !== supervisor.mode) modes.push(supervisor.mode);
  }
  return modes;
}

it('leaves short trajectories alone', () => {
  expect(modesOf({ steps: 7, isDivergent: false })).toEqual([alone]);
});

it('brings help to trajectories that break off or never turn, unless the user asked for NUTS', () => {
  expect(modesOf({ steps: 7, isDivergent: true })).toEqual([alone, helped, retired]);
  expect(modesOf({ steps: 1, isWalled: true })).toEqual([alone, helped, retired]);
  expect(modesOf({ steps: 1023, isDivergent: false }, { bySingles: [0, 0] }).at(-1)).toBe(helped);
  expect(modesOf({ steps: 1023, isDivergent: true }, { isFree: false })).toEqual([alone]);
});

it('retires costly NUTS only where single moves carry every coordinate further', () => {
  const costly = { steps: 511, isDivergent: false };
  expect(modesOf(costly, { bySingles: [2, 3] })).toEqual([alone, racing, retired]);
  const modes = modesOf(costly, { bySingles: [50, 0.5] });
  expect([modes.includes(racing), modes.includes(retired), modes.at(-1)]).toEqual([true, false, alone]);
});
