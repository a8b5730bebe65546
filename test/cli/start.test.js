// What the start of a small job costs is a benchmark. This keeps out what would slow it.
import { expect, test } from 'vitest';
import { compress } from '../../src/index.js';
import { sandbox } from '../support/cli.js';
import { prose } from '../support/samples.js';

const REPORT = `
  const before = [...process.moduleLoadList];
  process.on('exit', () => {
    const builtins = process.moduleLoadList.filter((name) => !before.includes(name));
    require('fs').writeFileSync('loaded', [...builtins, ...Object.keys(require.cache)].join('\\n'));
  });`;

test.each(['compress a', 'decompress b.bz'])('%s loads only what a small file needs', (command) => {
  const box = sandbox({ a: prose(1000), 'b.bz': compress(prose(1000)), 'report.cjs': REPORT });
  const { status } = box.run(command.split(' '), { env: { NODE_OPTIONS: '-r ./report.cjs' } });
  const loaded = String(box.read('loaded'));
  expect([status, loaded]).toEqual([0, expect.stringMatching(/crc32\.cjs$/m)]);
  expect(loaded).not.toMatch(/ (stream|net|worker_threads|perf_hooks)$|worker-source|deep-mix/m);
});
