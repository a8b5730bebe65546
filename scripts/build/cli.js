// Bundles the CLI for a quick start: as CommonJS, which Node starts sooner than ES modules, and
// with all that a small file can do without loaded only when it is used.
import { build } from 'esbuild';
import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { common } from './bundles.js';
import { root, write } from './files.js';

/** Each of these brings in Node's streams or more, which take as long as our own start. */
const lazyBuiltins = {
  name: 'lazy builtins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:(child_process|os|tty|worker_threads)$/ }, ({ path, namespace }) =>
      namespace === 'lazy' ? { path, external: true } : { path, namespace: 'lazy' },
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => {
      const getters = Object.keys(createRequire(import.meta.url)(path)).map(
        (name) => `get ${name}() { return require('${path}').${name}; }`,
      );
      return { contents: `module.exports = { ${getters.join(', ')} };` };
    });
  },
};

/** src/cli/terminal.ts decides on colour. Chalk's own test would load node:tty at once. */
const noColourTest = {
  name: 'no colour test',
  setup({ onLoad }) {
    onLoad({ filter: /chalk.source.vendor.supports-color.index\.js$/ }, () => ({
      contents: 'export default { stdout: false, stderr: false };',
    }));
  },
};

/** The kernels and the workers' program are most of the text, and a run needs few of them. */
const generatedApart = {
  name: 'generated apart',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\.\/cli\/.*\.cjs$/ }, () => ({ external: true }));
    onLoad({ filter: /src.generated.*\.ts$/ }, ({ path }) => {
      const file = `./cli/${basename(path, '.ts')}.cjs`;
      const contents = readFileSync(path, 'utf8').replace(/(?<==> )".*"/s, (text) => {
        write(join(root, 'dist', file), `module.exports = ${text};\n`);
        return `require('${file}')`;
      });
      return { contents, loader: 'ts' };
    });
  },
};

export async function bundleCli() {
  const { metafile } = await build({
    ...common,
    metafile: true,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.cjs',
    platform: 'node',
    format: 'cjs',
    minify: true,
    supported: { 'dynamic-import': false },
    banner: { js: `'use strict';` },
    plugins: [lazyBuiltins, noColourTest, generatedApart],
  });
  write(join(root, 'dist/cli/licences.txt'), licencesFor(Object.keys(metafile.inputs)));
}

/** The licences of the packages among a bundle's inputs, which must travel with their code. */
function licencesFor(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)]
    .map((folder) => {
      const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
      return `${basename(folder)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`;
    })
    .join('\n\n');
}
