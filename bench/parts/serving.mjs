// The figures of bench/serving.mjs, as a table.
import { measureServing } from '../serving.mjs';

export const serving = {
  title: 'The first draw, through the server',
  async measure() {
    const figures = await measureServing();
    const rows = [
      ['200 rows on a warm server, with warm-up: time, ms', figures.smallFirstDrawMilliseconds, 100],
      ['A million rows, with no warm-up: time, s', figures.millionRowsFirstDrawSeconds, 3],
      ['A million rows: memory beyond the idle server, MB', figures.millionRowsMegabytes, 300],
    ];
    return { rows: rows.map(([Figure, Measured, aim]) => ({ Figure, Measured, Aim: `under ${aim}` })) };
  },
};
