// The .bz2 format beside native bzip2 and the decoders on npm. Times are of whole processes on the
// joined Silesia files, as the median ratio of runs that alternate with the peer.
import { compress } from 'bwts/bzip2';
import { join } from 'node:path';
import { calgaryDir, root, silesiaDir } from '../../test/support/corpus.js';
import { isInstalled } from '../../test/support/programs.js';
import { bwts, filesIn, joinedSilesia, outputOf, ratio, withFiles } from './timing.js';

const CORPORA = [
  ['Calgary', calgaryDir, 866_501],
  ['Silesia', silesiaDir, 8_906_024],
];
const PACKAGES = [
  ['seek-bzip', 0.5],
  ['unbzip2-stream', 0.5],
  ['@foxglove/wasm-bz2', 1],
];

function timeRows(save) {
  const data = joinedSilesia();
  const plain = save('silesia', data);
  const coded = save('silesia.bz2', outputOf(['bzip2', '-c', plain]));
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
  if (!silesiaDir || !isInstalled('bzip2')) return rows;
  return [...rows, ...(await withFiles(timeRows))];
}
