// Runs the built CLI as a real process.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from './corpus.js';

export const bin = join(root, 'bin/bwts.js');

function environment(env) {
  const plain = { NO_COLOR: undefined, FORCE_COLOR: undefined, NODE_EXTRA_CA_CERTS: undefined };
  return { ...process.env, ...plain, ...env };
}

function outcome({ status, signal, stdout, stderr }) {
  return { status, signal, stdout, text: String(stdout), stderr: String(stderr) };
}

function runToEnd(program, args, { env, ...options } = {}) {
  const all = { input: '', maxBuffer: 1 << 30, timeout: 280_000, ...options };
  return outcome(spawnSync(program, args, { ...all, env: environment(env) }));
}

/** Gives `{ status, signal, stdout (bytes), text (stdout), stderr }`. Takes `cwd`, `input`, `env`. */
export function bwts(args, options) {
  return runToEnd(process.execPath, [bin, ...args], options);
}

/** Starts the CLI without blocking. Gives the child, whose `outcome` is a promise of the same. */
export function startBwts(args, { env, ...options } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { ...options, env: environment(env) });
  const [out, err] = [[], []];
  child.stdout?.on('data', (chunk) => out.push(chunk));
  child.stderr?.on('data', (chunk) => err.push(chunk));
  child.stdin?.on('error', () => {});
  child.outcome = new Promise((resolve) =>
    child.on('close', (status, signal) =>
      resolve(outcome({ status, signal, stdout: Buffer.concat(out), stderr: Buffer.concat(err) })),
    ),
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

/** A directory with these files in it, which is removed when the test ends, and ways to use it. */
export function sandbox(files = {}) {
  const home = mkdtempSync(join(tmpdir(), 'bwts-test-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  const [dir, tools] = [join(home, 'files'), join(home, 'tools')];
  [dir, tools].forEach((path) => mkdirSync(path));
  const launcher = `#!/bin/sh\nexec '${process.execPath}' '${bin}' "$@"\n`;
  writeFileSync(join(tools, 'bwts'), launcher, { mode: 0o755 });

  const path = (name) => join(dir, name);
  const write = (name, bytes) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), bytes);
  };
  for (const [name, bytes] of Object.entries(files)) write(name, bytes);
  return {
    dir,
    path,
    write,
    read: (name) => readFileSync(path(name)),
    names: () => readdirSync(dir, { recursive: true }).sort(),
    run: (args, options) => bwts(args, { cwd: dir, ...options }),
    start: (args, options) => startBwts(args, { cwd: dir, ...options }),
    /** Runs a bash script, with `bwts` on its PATH. */
    shell: (script, { env, ...options } = {}) =>
      runToEnd('bash', ['-c', script], {
        cwd: dir,
        env: { PATH: `${tools}:${process.env.PATH}`, HOME: home, ...env },
        ...options,
      }),
  };
}
