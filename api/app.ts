// Builds the HTTP server around a service, which it opens and closes. Listening is the caller's part.
import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import websocket from '@fastify/websocket';
import Fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { Service, type ServiceOptions } from '../src/service/service.js';
import { readBytes } from './body.js';
import { refuseConnection, refuseRoute, sendProblem } from './problems.js';
import { register } from './register.js';
import { operations } from './routes/all.js';

/** How long clients have to take their last replies when the server shuts down. */
const partingMilliseconds = 1000;

export interface AppOptions extends ServiceOptions {
  readonly log: FastifyBaseLogger;
}

export async function buildApp(options: AppOptions): Promise<FastifyInstance> {
  const service = new Service(options);
  const app = Fastify({
    loggerInstance: options.log,
    return503OnClosing: false,
    frameworkErrors: sendProblem,
    clientErrorHandler: refuseConnection,
  });
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);

  app.addHook('onReady', () => service.warmUp());
  app.addHook('preClose', async () => {
    closing.abort();
    // A stalled reader, or a connection kept alive, would hold the server open.
    void setTimeout(partingMilliseconds, undefined, { ref: false }).then(() => {
      app.server.closeAllConnections();
      for (const socket of app.websocketServer.clients) socket.terminate();
    });
  });
  app.addHook('onClose', () => service.close());

  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', readBytes);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(refuseRoute);
  await app.register(websocket, {
    // Clients have nothing to say on the stream.
    options: { maxPayload: 1024 },
    preClose: async () => {},
  });
  for (const operation of operations) register(app, service, closing.signal, operation);
  app.get('/v1/openapi.json', async () => (await import('./openapi.js')).openApiDocument());
  return app;
}
