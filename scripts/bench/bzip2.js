// The .bz2 format beside native bzip2 and the decoders on npm. Times are of whole processes on the
// joined Silesia files, as the median ratio of runs that alternate with the peer.
import { compress } from 'bwts/bzip2';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { calgaryDir, root, silesiaDir } from '../../test/support/corpus.js';

const RUNS = 5;
const CORPORA = [
  ['Calgary', calgaryDir, 866_501],
  ['Silesia', silesiaDir, 8_906_024],
];
const PACKAGES = [
  ['seek-bzip', 0.5],
  ['unbzip2-stream', 0.5],
  ['@foxglove/wasm-bz2', 1],
];

const filesIn = (dir) => readdirSync(dir).map((name) => readFileSync(join(dir, name)));
const outputOf = ([program, ...args]) => execFileSync(program, args, { maxBuffer: 1 << 30 });

function timeOf([program, ...args]) {
  const start = performance.now();
  execFileSync(program, args, { stdio: 'ignore' });
  return performance.now() - start;
}

function ratio(ours, theirs) {
  const ratios = Array.from({ length: RUNS }, () => timeOf(ours) / timeOf(theirs));
  return ratios.sort((a, b) => a - b)[RUNS >> 1];
}

function timeRows(dir) {
  const [plain, coded] = [join(dir, 'silesia'), join(dir, 'silesia.bz2')];
  const data = Buffer.concat(filesIn(silesiaDir));
  writeFileSync(plain, data);
  writeFileSync(coded, outputOf(['bzip2', '-c', plain]));
  const bwts = [process.execPath, join(root, 'bin/bwts.js')];
  const script = join(root, 'scripts/bench/bzip2/decode-with.js');
  const decodeWith = (name) => [process.execPath, script, name, coded, `${data.length}`];

  const decoding = (name, peer, target, ours, theirs) => {
    for (const command of [ours, theirs]) {
      if (!outputOf(command).equals(data)) throw new Error(`${command.join(' ')}: wrong data`);
    }
    return { name, unit: `× ${peer}`, value: ratio(ours, theirs), target };
  };
  return [
    {
      name: '.bz2 compress',
      unit: '× bzip2',
      value: ratio([...bwts, 'compress', '--format', 'bzip2', '-c', plain], ['bzip2', '-c', plain]),
      target: 0.7,
    },
    decoding('.bz2 decompress', 'bzip2', 0.8, [...bwts, '-dc', coded], ['bzip2', '-dc', coded]),
    ...PACKAGES.map(([peer, target]) =>
      decoding(
        '.bz2 decompress, one thread',
        peer,
        target,
        decodeWith('bwts/bzip2'),
        decodeWith(peer),
      ),
    ),
  ];
}

export async function measure() {
  const rows = CORPORA.filter(([, dir]) => dir).map(([name, dir, target]) => {
    const value = filesIn(dir).reduce((sum, bytes) => sum + compress(bytes).length, 0);
    return { name: `.bz2 size, ${name}`, unit: 'bytes', value, target };
  });
  if (!silesiaDir || spawnSync('bzip2', ['--help']).error) return rows;
  const dir = mkdtempSync(join(tmpdir(), 'bwts-bench-'));
  try {
    return [...rows, ...timeRows(dir)];
  } finally {
    rmSync(dir, { recursive: true });
  }
}
