// How long `bwts bench` takes over the whole Calgary corpus, as a process.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { calgaryDir, root } from '../../test/support/corpus.js';

const RUNS = 3;

export async function measure() {
  if (!calgaryDir) return [];
  const seconds = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    execFileSync(process.execPath, [join(root, 'bin/bwts.js'), 'bench', calgaryDir]);
    return (performance.now() - start) / 1000;
  }).sort((a, b) => a - b);
  return [{ name: 'bwts bench calgary/', unit: 's', value: seconds[RUNS >> 1], target: 15 }];
}
