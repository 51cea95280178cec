// Holds compiled Stan models and WebPPL, which do not belong in the checkout.
import { homedir } from 'node:os';
import { join } from 'node:path';

export const cache =
  process.env.RIVULET_BENCH_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rivulet-bench');
