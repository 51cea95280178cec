// Routes about the server itself.
import { healthReply, methodsReply } from '../../src/service/schemas/replies.js';
import { operation } from '../operation.js';

export const serverRoutes = [
  operation({
    name: 'getHealth',
    method: 'GET',
    path: '/v1/health',
    summary: 'Answers once the server can take runs.',
    status: 200,
    returns: healthReply,
    handle: () => ({ status: 'ok' }),
  }),
  operation({
    name: 'listMethods',
    method: 'GET',
    path: '/v1/methods',
    summary: 'Lists the inference methods and their options.',
    status: 200,
    returns: methodsReply,
    handle: ({ service }) => service.methods(),
  }),
];
