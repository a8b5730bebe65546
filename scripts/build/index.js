// Brings node_modules, src/generated and dist up to date. With --types, the declarations too.
import { ensureBuilt, ensureInstalled } from './ensure.js';

ensureInstalled();
await ensureBuilt({ types: process.argv.includes('--types') });
