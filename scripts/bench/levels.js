// The three levels beside the native block sorters. Sizes are sums over a corpus, each file
// compressed alone. Times are of whole processes on the joined Silesia files.
import { compress } from 'bwts';
import { calgaryDir, silesiaDir } from '../../test/support/corpus.js';
import { isInstalled } from '../../test/support/programs.js';
import { bwts, filesIn, joinedSilesia, median } from './timing.js';
import { roundTrip, roundsOf, withFiles } from './timing.js';

// Each peer comes with the most that we may take of its time, to compress and to decompress.
// Those after the first are further aims.
const LEVELS = [
  {
    level: 1,
    sizes: [866_501, 8_906_024],
    peers: [
      ['bzip2', 0.7, 0.8],
      ['lbzip2 -n2', 1, 1],
    ],
  },
  {
    level: 6,
    sizes: [802_941, 7_428_585],
    peers: [
      ['bzip3', 0.8, 0.6],
      ['bzip2', 1],
      ['bzip3 -j2', 1, 1],
    ],
  },
  { level: 9, sizes: [785_000, 7_284_295], calgaryAim: 768_936, peers: [['bzip3', 4, 3]] },
];

function sizeRows({ level, sizes, calgaryAim }) {
  return Object.entries({ Calgary: calgaryDir, Silesia: silesiaDir }).flatMap(([name, dir], i) => {
    if (!dir) return [];
    const value = filesIn(dir).reduce((sum, bytes) => sum + compress(bytes, { level }).length, 0);
    const row = { name: `-${level} size, ${name}`, unit: 'bytes', value, target: sizes[i] };
    return calgaryAim && dir === calgaryDir
      ? [row, { ...row, target: calgaryAim, isAim: true }]
      : [row];
  });
}

function timeRows({ level, peers }, plain, save) {
  const ours = roundTrip(bwts, [`-${level}`], plain, save);
  const present = peers
    .map(([name, ...targets], i) => ({ name, targets, isAim: i > 0, program: name.split(' ') }))
    .filter(({ program }) => isInstalled(program[0]))
    .map((peer) => ({ ...peer, ...roundTrip(peer.program, [], plain, save) }));
  return ['compress', 'decompress'].flatMap((way, index) => {
    const rivals = present.filter(({ targets }) => targets[index]);
    const rounds = roundsOf([ours, ...rivals].map((compressor) => compressor[way]));
    return rivals.map(({ name, targets, isAim }, i) => ({
      name: `-${level} ${way}`,
      unit: `× ${name}`,
      value: median(rounds.map((seconds) => seconds[0] / seconds[i + 1])),
      target: targets[index],
      isAim,
    }));
  });
}

export async function measure() {
  return withFiles((save) => {
    const plain = silesiaDir && save('silesia', joinedSilesia());
    return LEVELS.flatMap((level) => [
      ...sizeRows(level),
      ...(plain ? timeRows(level, plain, save) : []),
    ]);
  });
}
