// Builds src/generated and then dist. With --generated it stops after the first.
import { build } from 'esbuild';
import { join } from 'node:path';
import { root, write } from './files.js';
import { buildKernels } from './kernels.js';

const common = { absWorkingDir: root, bundle: true, target: 'es2022', logLevel: 'warning' };

async function embedWorker() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['src/workers/worker.ts'],
    format: 'iife',
    minify: true,
    write: false,
  });
  const source = JSON.stringify(outputFiles[0].text);
  write(join(root, 'src/generated/worker-source.ts'), `export default ${source} as string;\n`);
}

await buildKernels();
await embedWorker();
