#!/usr/bin/env node
// The command line. A command's modules load only when it is chosen, so that help and mistakes answer at once.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../service/version.js';
import { exitCodes, report } from './failure.js';

const mostWorkers = 1024;

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const workers = (least: number): Option =>
  new Option('--workers <n>', 'sampling threads (default: one for each core)').argParser(
    wholeNumber(least, mostWorkers),
  );

const program = new Command('rivulet')
  .description('Bayesian inference for BUGS and JAGS models, and for models whose structure is random.')
  .version(version)
  .exitOverride();

program
  .command('serve')
  .description('start the server')
  .option('--port <n>', 'the port, or 0 for any free one', wholeNumber(0, 65_535), 8787)
  .option('--host <address>', 'the address to listen on', '127.0.0.1')
  .option('--home <folder>', 'holds all that the server stores', '.rivulet')
  .addOption(workers(0))
  .addOption(
    new Option('--log-level <level>', 'what goes to standard error')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default('info'),
  )
  .action(async (flags) => (await import('./serve.js')).serve(flags));

program
  .command('run')
  .description('run a model and print its summary')
  .argument('<model>', 'a file of model text, or a JSON graph')
  .option('--data <file>', 'JSON, R dump, WinBUGS list, CSV, TSV or Newick; repeat to combine files', repeated)
  .option('--inits <file>', 'starting values: one file for all chains, or repeat it for each', repeated)
  .option('--monitor <names>', 'variables or elements to keep, with commas between them', repeated)
  .option('--method <name>', 'the inference method (default: mcmc)')
  .option('--option <name=value>', "one of the method's options, such as kernel=mh; may be repeated", repeated)
  .option('--chains <n>', 'how many chains (default: 4)')
  .option('--warmup <n>', 'iterations of each chain before any is kept (default: 1000)')
  .option('--draws <n>', 'draws kept of each chain (default: 1000)')
  .option('--until <name=value>', 'go on to a target: ess=400, rhat=1.01 or mostDraws=N; may be repeated', repeated)
  .option('--thin <n>', 'iterations for each draw that is kept (default: 1)')
  .option('--seed <n>', 'fixes the draws (default: random)')
  .option('--json', 'print the summary as JSON in place of the table')
  .option('--out <file>', 'write the draws as .csv, .json, .arrow or .zip (CODA)')
  .option('--server <url>', 'run on this server and not here')
  .addOption(workers(1).conflicts('server'))
  .action(async (model, flags) => {
    process.exitCode = await (await import('./run.js')).run(model, flags);
  });

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = report(error);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : exitCodes.badInput;
  else process.exitCode = report(error);
}
