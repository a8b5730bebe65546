#!/usr/bin/env node
// CommonJS, by the package.json beside it: Node's loader of ES modules takes longer to start.
// eslint-disable-next-line @typescript-eslint/no-require-imports
require('../dist/cli.cjs');
