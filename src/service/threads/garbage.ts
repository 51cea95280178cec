// Gives memory back after large inputs. V8 collects as a thread allocates, and does not count shared memory, so an
// idle thread would hold on to a request's garbage, or to a deleted plan, for as long as it stays idle.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MessageChannel } from 'node:worker_threads';
import { buffersOf } from './protocol.js';

const worthCollecting = 2 ** 22;
let collect: (() => void) | undefined;

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/** Frees the memory behind arrays at once, by moving it into a message that is dropped. They are empty afterwards. */
export function release(arrays: Iterable<ArrayBufferView>): void {
  nowhere.postMessage(null, buffersOf(arrays));
}

/** Collects now, if that many bytes have just become garbage. */
export function collectGarbage(bytes: number): void {
  if (bytes < worthCollecting) return;
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}

/** Collects once the present task has let go of its values. */
export function collectGarbageSoon(bytes: number): void {
  if (bytes >= worthCollecting) setImmediate(collectGarbage, bytes);
}
