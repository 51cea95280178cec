// A thread's side of its calls.
import { parentPort } from 'node:worker_threads';
import { Problem } from '../../problem/problem.js';
import { type Answer, buffersOf, type Call, type Tasks } from './protocol.js';

const transfers = new WeakMap<object, ArrayBuffer[]>();

/** Marks arrays in a task's result to be moved and not copied. This thread must have no more use for them. */
export function moving<Result extends object>(result: Result, arrays: Iterable<ArrayBufferView>): Result {
  transfers.set(result, buffersOf(arrays));
  return result;
}

export function serveTasks(tasks: Tasks): void {
  const port = parentPort;
  if (port === null) throw new Error('Tasks are served only in a worker thread.');
  const answer = (message: Answer, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);
  port.on('message', async ({ id, task, parameters }: Call) => {
    try {
      const value = await tasks[task](...(parameters as never[]));
      answer({ id, value }, transfers.get(value as object));
    } catch (error) {
      answer(error instanceof Problem ? { id, problem: error.fields } : { id, fault: error });
    }
  });
}
