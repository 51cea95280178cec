// The built command, as a process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

const binary = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.rivulet);

export function launch(cwd, command) {
  const child = spawn(process.execPath, [binary, ...command.split(' ')], { cwd, env: { ...process.env, TMPDIR: cwd } });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

export async function outcomeOf(child) {
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { code, stdout, stderr };
}
