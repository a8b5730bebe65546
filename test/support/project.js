// Empty projects outside the checkout, in which to use the package as its users do.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { root } from './corpus.js';

/** Without what the npm that runs the tests has set, but for how to reach the registry. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_|INIT_CWD|GIT_|NODE_ENV)/i.test(name) ||
      /registry|proxy|ca(file)?$|cache$|config$/i.test(name),
  ),
);

/** Call it outside a test. The folder is removed after the last test of the file or suite. */
export function emptyProject() {
  const dir = mkdtempSync(join(tmpdir(), 'bwts-project-'));
  afterAll(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  const prepared = (name) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    return path(name);
  };

  /** Gives the standard output, and throws if the program fails. */
  function run(program, args, { env, ...options } = {}) {
    const all = { cwd: dir, encoding: 'utf8', timeout: 900_000, env: { ...environment, ...env } };
    const { status, error, stdout, stderr } = spawnSync(program, args, { ...all, ...options });
    if (status === 0) return stdout;
    throw new Error(`${program} ${args.join(' ')}: ${error ?? status}\n${stdout}${stderr}`);
  }

  return {
    dir,
    path,
    run,
    write: (name, contents) => writeFileSync(prepared(name), contents),
    /** Runs `source` as an ES module. */
    node: (source, flags = [], options) =>
      run(process.execPath, [...flags, '--input-type=module', '-e', source], options),
    /** Makes this checkout, or one of its dependencies, a dependency of the project. */
    link(name) {
      const target = name === 'bwts' ? root : join(root, 'node_modules', name);
      symlinkSync(target, prepared(`node_modules/${name}`), 'junction');
    },
  };
}
