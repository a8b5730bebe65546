// Size against time for every level and the peers. It redraws docs/levels.svg.
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, silesiaDir } from '../../test/support/corpus.js';
import { isInstalled } from '../../test/support/programs.js';
import { bwts, joinedSilesia, median } from './timing.js';
import { roundTrip, roundsOf, withFiles } from './timing.js';

const ROUNDS = 3;
const OURS = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => ({
  name: `bwts -${level}`,
  program: bwts,
  flags: [`-${level}`],
}));
const PEERS = [
  { name: 'gzip', program: ['gzip'] },
  { name: 'zstd -19', program: ['zstd'], flags: ['-19'] },
  { name: 'xz', program: ['xz', '-T1'] },
  { name: 'bzip2', program: ['bzip2'] },
  { name: 'lbzip2 -n2', program: ['lbzip2', '-n2'] },
  { name: 'bzip3', program: ['bzip3'] },
  { name: 'bzip3 -j2', program: ['bzip3', '-j2'] },
];

function measureAll(save) {
  const plain = save('silesia', joinedSilesia());
  const all = [...OURS, ...PEERS.filter(({ program }) => isInstalled(program[0]))].map(
    ({ name, program, flags = [] }) => ({
      name,
      highlighted: program === bwts,
      ...roundTrip(program, flags, plain, save),
    }),
  );
  const medianSeconds = (way) => {
    const rounds = roundsOf(
      all.map((each) => each[way]),
      ROUNDS,
    );
    return all.map((_, i) => median(rounds.map((seconds) => seconds[i])));
  };
  const [compress, decompress] = ['compress', 'decompress'].map(medianSeconds);
  return all.map((each, i) => ({ ...each, compress: compress[i], decompress: decompress[i] }));
}

/** The renderer is no part of the package's API. */
async function loadScatterPlot() {
  const entryPoints = [join(root, 'src/bench/render/scatter.ts')];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  const code = Buffer.from(outputFiles[0].contents).toString('base64');
  return (await import(`data:text/javascript;base64,${code}`)).scatterPlot;
}

export async function measure() {
  if (!silesiaDir) return [];
  const results = await withFiles(measureAll);
  const panels = ['compress', 'decompress'].map((way) => ({
    xLabel: `Seconds to ${way}`,
    points: results.map((each) => ({ ...each, x: each[way], y: each.size / 1e6 })),
  }));
  const scatterPlot = await loadScatterPlot();
  const title = 'Four Silesia files, joined (31.8 MB): lower and further left is better';
  writeFileSync(join(root, 'docs/levels.svg'), scatterPlot(title, 'Compressed size, MB', panels));
  return results.flatMap(({ name, size, compress, decompress }) => [
    { name: `${name}: size`, unit: 'bytes', value: size },
    { name: `${name}: compress`, unit: 's', value: compress },
    { name: `${name}: decompress`, unit: 's', value: decompress },
  ]);
}
