// The one way in for a model, whichever form it has.
import { Problem } from '../problem/problem.js';
import type { ModelSpec } from '../spec/model.js';
import { cleanText } from './clean-text.js';
import { lowerJsonGraph } from './json-graph.js';
import { parseModel } from './parse.js';

function jsonHint(text: string): string {
  if (/[\u2018-\u201f]/.test(text)) return ' Its quotation marks must be straight.';
  return text.includes('"') ? '' : ' Model text starts with "model {".';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    const offset = /at position (\d+)/.exec(reason)?.[1];
    const lines = offset === undefined ? undefined : text.slice(0, Number(offset)).split('\n');
    const at = lines && { line: lines.length, column: lines[lines.length - 1].length + 1 };
    throw new Problem(
      'syntax-error',
      `The model starts with a bracket but is not valid JSON: ${reason}.${jsonHint(text)}`,
      at,
    );
  }
}

/** Takes model text, a JSON graph, or the text of a JSON graph. */
export function readModel(source: unknown): ModelSpec {
  if (typeof source !== 'string') return lowerJsonGraph(source);
  const text = cleanText(source);
  return /^\s*[{[]/.test(text) ? lowerJsonGraph(parseJson(text)) : parseModel(source);
}
