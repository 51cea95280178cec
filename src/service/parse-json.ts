// JSON from a client, with the place of a syntax error.
import { problemOf } from './failure.js';

/** `file` names the text for the message: `body`, or a field of a form. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message;
    const offset = /at position (\d+)/.exec(reason)?.[1];
    const lines = offset === undefined ? undefined : text.slice(0, Number(offset)).split('\n');
    const at = lines && { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
    throw problemOf({ code: 'bad-json', detail: `The ${file} text is not valid JSON: ${reason}.`, ...at });
  }
}
