// A failure in the form of RFC 9457, as a refusal carries it and as a failed run reports it.
import { STATUS_CODES } from 'node:http';
import { type Failure, internalError } from './failure.js';
import type { ProblemReply } from './schemas/replies.js';

const statusByCode = new Map([
  ['bad-json', 400],
  ['bad-multipart', 400],
  ['bad-request', 400],
  ['invalid-field', 400],
  ['unknown-field', 400],
  ['not-found', 404],
  ['unknown-route', 404],
  ['method-not-allowed', 405],
  ['wrong-status', 409],
  ['body-too-large', 413],
  ['unsupported-media-type', 415],
  ['websocket-only', 426],
  [internalError, 500],
  ['shutting-down', 503],
]);

/** Any other code is a fault in the model, its data or what is asked of them. */
const unprocessable = 422;

export function problemReplyOf(
  failure: Failure,
  status = statusByCode.get(failure.code) ?? unprocessable,
): ProblemReply {
  return { title: STATUS_CODES[status] ?? 'Error', status, ...failure };
}
