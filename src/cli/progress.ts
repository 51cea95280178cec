// The progress bar. It goes to standard error, and only where that is a terminal.
import type { RunReply } from '../service/schemas/replies.js';

const barWidth = 30;
const clearLine = '\r\u001b[K';

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export function progressLine({ status, progress: { fraction, chains } }: RunReply, elapsedSeconds: number): string {
  const bar = '#'.repeat(Math.floor(fraction * barWidth)).padEnd(barWidth, '.');
  const stage = chains.every(({ draws }) => draws > 0) ? 'sampling' : 'warming up';
  const isEstimable = status === 'running' && fraction > 0 && elapsedSeconds >= 1;
  const left = isEstimable ? `, about ${duration((elapsedSeconds * (1 - fraction)) / fraction)} left` : '';
  return `[${bar}] ${Math.floor(100 * fraction)}% ${status === 'running' ? stage : status}${left}`;
}

/** A line that wraps cannot be cleared, so it is cut to the terminal's width. */
export function showProgress(line: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(clearLine + line.slice(0, (stderr.columns || 80) - 1));
}
