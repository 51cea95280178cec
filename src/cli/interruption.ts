// Ctrl-C, and the system's requests to stop.
import { exitCodes } from './failure.js';

/** Settles at the first request, so that the command can end in good order. A second ends the process at once. */
export function interruption(): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.on(signal, () => {
        first ??= performance.now();
        // Under npm one Ctrl-C arrives twice: from the terminal, and passed on by npm.
        if (performance.now() > first + 200) process.exit(exitCodes.interrupted);
        resolve();
      });
    }
  });
}
