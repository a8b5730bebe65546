// Builds src/generated and then dist.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundleCli, bundleLibrary, embedWorkers } from './bundles.js';
import { root } from './files.js';
import { buildKernels } from './kernels.js';

rmSync(join(root, 'dist'), { recursive: true, force: true });
await buildKernels();
await embedWorkers();
await Promise.all([bundleLibrary(), bundleCli()]);
