// Bundles the worker programs into src/generated, and the library and the CLI into dist.
import { build } from 'esbuild';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root, write } from './files.js';

const common = { absWorkingDir: root, bundle: true, target: 'es2022', logLevel: 'warning' };
const present = (entries) =>
  Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(join(root, path))));

const WORKERS = present({
  'worker-source': 'src/workers/worker.ts',
  'bzip2-worker-source': 'src/workers/bzip2-worker.ts',
});
const PORTABLE_ENTRIES = present({ index: 'src/index.ts', bzip2: 'src/bzip2.ts' });
export const ENTRIES = { ...PORTABLE_ENTRIES, ...present({ node: 'src/node/index.ts' }) };

export async function embedWorkers() {
  for (const [name, entry] of Object.entries(WORKERS)) {
    const options = { entryPoints: [entry], format: 'iife', minify: true, write: false };
    const source = JSON.stringify((await build({ ...common, ...options })).outputFiles[0].text);
    write(join(root, `src/generated/${name}.ts`), `export default ${source} as string;\n`);
  }
}

export async function bundleLibrary() {
  await bundleFor('node', ENTRIES);
  await bundleFor('browser', PORTABLE_ENTRIES);
}

/** The entry points of one build share their code, and with it one registry of stages. */
async function bundleFor(platform, entryPoints) {
  const outdir = join(root, 'dist', platform);
  await build({ ...common, platform, entryPoints, outdir, format: 'esm', splitting: true });

  // esbuild cannot split CommonJS, so there each entry point is a view of one bundle.
  const contents = Object.entries(entryPoints)
    .map(([name, path]) => `export * as ${name} from './${path}';`)
    .join('\n');
  const outfile = join(outdir, 'all.cjs');
  await build({
    ...common,
    platform,
    stdin: { contents, resolveDir: root },
    outfile,
    format: 'cjs',
  });
  for (const name of Object.keys(entryPoints)) {
    write(join(outdir, `${name}.cjs`), `module.exports = require('./all.cjs').${name};\n`);
  }
}

/** One CommonJS file, which Node starts sooner than ES modules. Imports with `import()` stay lazy. */
export async function bundleCli() {
  if (!existsSync(join(root, 'src/cli/main.ts'))) return;
  const { metafile } = await build({
    ...common,
    metafile: true,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.cjs',
    platform: 'node',
    format: 'cjs',
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: {
      js: `'use strict';const bundleUrl = require('node:url').pathToFileURL(__filename).href;`,
    },
  });
  write(join(root, 'dist/cli.licences.txt'), licencesFor(Object.keys(metafile.inputs)));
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
