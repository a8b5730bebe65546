// `npm start -- ARGS`: builds if need be, then runs the CLI in this process.
import { ensureBuilt } from './ensure.js';

await ensureBuilt();
// npm moves to the package's folder, but the user's paths start where they stand.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../../bin/bwts.js');
