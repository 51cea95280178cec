// Checks a client's value against a schema, and words the first fault as a problem.
import { z } from 'zod';
import { Problem } from '../../problem/problem.js';
import { suggestion } from '../../problem/suggestion.js';

type Issue = z.core.$ZodIssue;

const longestShown = 60;
const shorten = (text: string): string => (text.length > longestShown ? `${text.slice(0, longestShown)}…` : text);

function describe(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return JSON.stringify(shorten(value));
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}

function fieldsAt(schema: unknown, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodObject) {
    return path.length === 0 ? Object.keys(schema.shape) : fieldsAt(schema.shape[String(path[0])], path.slice(1));
  }
  const inner = schema instanceof z.ZodType && 'innerType' in schema.def && schema.def.innerType;
  return inner ? fieldsAt(inner, path) : [];
}

/** Of a union's faults, that of the branch which the value came nearest to fitting. */
function innermost(issue: Issue): Issue {
  const inner = issue.code === 'invalid_union' ? issue.errors.map(([first]) => innermost(first)) : [];
  const nearest = inner.find(({ path }) => path.length > 0) ?? inner.find(({ code }) => code !== 'invalid_type');
  return nearest === undefined ? issue : { ...nearest, path: [...issue.path, ...nearest.path] };
}

function ruleOf(issue: Issue, value: unknown): string {
  if (issue.code !== 'invalid_value')
    return `${issue.message.replace(/^(Invalid input|Too \w+): |, received .*/g, '')}.`;
  const known = issue.values.map(String);
  return `expected one of ${known.join(', ')}.${typeof value === 'string' ? suggestion(value, known) : ''}`;
}

/** `within` is the path of the value in its request. */
export function validate<Value>(schema: z.ZodType<Value>, input: unknown, within: readonly string[] = []): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt field is also a missing one, and the spelling is the cause.
  const issue = innermost(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]);
  const path = [...within, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const [[unknown], known] = [issue.keys, fieldsAt(schema, issue.path)];
    const help = suggestion(unknown, known) || (known.length > 0 ? ` The fields here are ${known.join(', ')}.` : '');
    throw new Problem('unknown-field', `There is no field ${shorten(z.core.toDotPath([...path, unknown]))}.${help}`);
  }
  const value = issue.path.reduce((parent, key) => (parent as Record<PropertyKey, unknown> | undefined)?.[key], input);
  const subject = path.length === 0 ? 'The request' : `The field ${shorten(z.core.toDotPath(path))}`;
  throw new Problem('invalid-field', `${subject} is ${describe(value)}: ${ruleOf(issue, value)}`);
}
