// Makes a Fastify route of an operation.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { Problem } from '../src/problem/problem.js';
import { validate } from '../src/service/schemas/validate.js';
import type { Service } from '../src/service/service.js';
import { bodyLimits, jsonOf, uploadOf } from './body.js';
import type { Operation, SocketHandler } from './operation.js';
import { untilClosed } from './signals.js';

const noFields = z.strictObject({});
const closeCodes = { normal: 1000, goingAway: 1001, fault: 1011 };

export function register(app: FastifyInstance, service: Service, closing: AbortSignal, operation: Operation): void {
  const { method, path, status } = operation;
  const route = {
    method,
    url: path.replace('{id}', ':id'),
    bodyLimit: bodyLimits[operation.upload ? 'upload' : 'small'],
    // Fastify answers HEAD by making the whole reply and dropping it, which for a download may take hours.
    exposeHeadRoute: status === 200 && operation.alsoReturns === undefined,
  };

  function handle(request: FastifyRequest, reply: FastifyReply): unknown {
    const { id = '' } = request.params as { id?: string };
    const query = validate(operation.query ?? noFields, { ...(request.query as object) });
    const upload = uploadOf(request);
    const body = operation.upload ? undefined : validate(operation.body ?? noFields, jsonOf(upload));
    const signal = untilClosed(request.ws ? request.raw.socket : reply.raw, closing);
    return operation.handle({ service, id, query, body, upload, reply, signal });
  }

  if (status !== 101) {
    const handler = async (request: FastifyRequest, reply: FastifyReply) => {
      const result = await handle(request, reply);
      if (typeof result === 'string') reply.type('application/json; charset=utf-8');
      return reply.code(status).send(result);
    };
    app.route({ ...route, handler });
    return;
  }

  // The operation runs before the upgrade, so that its refusal is an ordinary problem reply.
  const accepted = new WeakMap<FastifyRequest, SocketHandler>();
  app.route({
    ...route,
    async preHandler(request, reply) {
      accepted.set(request, handle(request, reply) as SocketHandler);
    },
    handler(_, reply) {
      reply.header('upgrade', 'websocket');
      throw new Problem('websocket-only', `${path} is a WebSocket. Connect to it with a ws:// address.`);
    },
    async wsHandler(socket: WebSocket, request: FastifyRequest) {
      try {
        await accepted.get(request)?.(socket);
        socket.close(closing.aborted ? closeCodes.goingAway : closeCodes.normal);
      } catch (error) {
        if (!closing.aborted) request.log.error({ err: error }, 'A stream failed');
        socket.close(closeCodes.fault);
      }
    },
  });
}
