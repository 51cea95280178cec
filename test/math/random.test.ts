import { expect, it } from 'vitest';
import { normalCdf } from '../../src/math/normal.js';
import { Random } from '../../src/math/random.js';

const take = (random: Random, length = 20) => Array.from({ length }, () => random.normal());

it('repeats for a seed and a stream, and differs for any other', () => {
  expect(take(new Random(1, 12))).toEqual(take(new Random(1, 12)));
  const others = [new Random(1, 12), new Random(1, 13), new Random(2, 12), new Random(11, 2)];
  expect(new Set(others.flatMap((random) => take(random))).size).toBe(80);
});

it('goes on from a saved state as if it had not stopped', () => {
  const [random, restored] = [new Random(1, 0), new Random(2, 0)];
  take(random, 7);
  const state = random.state();
  const expected = take(random);
  restored.restore(state);
  expect(take(restored)).toEqual(expected);
});

it("fills the normal's tails, beyond the ziggurat's last layer too", () => {
  const [random, count] = [new Random(3, 0), 10_000_000];
  const bins = new Float64Array(20);
  for (let draw = 0; draw < count; draw++) bins[Math.floor(2 * random.normal()) + 10]++;
  for (const [bin, times] of bins.entries()) {
    const expected = count * (normalCdf((bin - 9) / 2) - normalCdf((bin - 10) / 2));
    expect(Math.abs(times - expected), `bin ${bin}`).toBeLessThan(4.5 * Math.sqrt(expected));
  }
});
