// `rivulet serve`: listens until it is told to stop.
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { buildApp } from '../../api/app.js';
import { attempt } from './failure.js';
import { interruption } from './interruption.js';

interface ServeFlags {
  readonly port: number;
  readonly host: string;
  readonly home: string;
  readonly workers?: number;
  readonly logLevel: string;
}

const isLoopback = ({ address }: AddressInfo): boolean => address === '::1' || address.startsWith('127.');

export async function serve({ port, host, home, workers, logLevel }: ServeFlags): Promise<void> {
  const interrupted = interruption();
  const log = pino({ level: logLevel }, pino.destination(2));
  const app = await attempt(`use ${home} as the home`, () => buildApp({ home, workers, log }));
  try {
    await app.ready();
    const url = await attempt(`listen on ${host}:${port}`, () => app.listen({ port, host }));
    if (!isLoopback(app.server.address() as AddressInfo)) {
      log.warn('The server checks no credentials: whoever can reach it can start, read and delete runs.');
    }
    process.stdout.write(`Rivulet is listening at ${url}\n`);
    await interrupted;
  } finally {
    await app.close();
  }
}
