// Bijective mode and trained models. Speeds are of the library, in processor time.
import { RecordCodec, bwts, compressBijective, inverseBwts, trainModel } from 'bwts';
import { calgaryDir } from '../../test/support/corpus.js';
import {
  BEST_PEERS,
  calgaryLines,
  deflatedSize,
  halvesOf,
  trainedSize,
} from '../../test/support/record-sizes.js';
import { recordKinds } from '../../test/support/records.js';
import { ascii, same } from '../../test/support/samples.js';
import { filesIn, median, outputOf, withFiles } from './timing.js';

const SHARE_OF_PEER = 0.7;
const RECORD_SIZE = 50;
const ROUNDS = 5;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const trained = (samples) => new RecordCodec(trainModel(samples));

/** `codec`, with each record put through `forward` first. */
function after(forward, inverse, codec) {
  return {
    compress: (record) => codec.compress(forward(record)),
    decompress: (coded) => inverse(codec.decompress(coded)),
  };
}

const trainedOnSorted = (samples) => after(bwts, inverseBwts, trained(samples.map(bwts)));
/** The inverse cancels the codec's own sort, which leaves its coder. */
const unsorted = () => after(inverseBwts, bwts, new RecordCodec());

function calgaryRows() {
  const row = (name, value, target) => ({ name, unit: 'bytes', value, target });
  const sizesBy = (codecFor) =>
    Object.keys(BEST_PEERS).map((name) => trainedSize(calgaryLines(name), codecFor));
  const sizes = sizesBy(trained);
  const whole = filesIn(calgaryDir).map((bytes) => compressBijective(bytes).length);
  return [
    row('--bijective size, Calgary', sum(whole), 830_000),
    ...Object.entries(BEST_PEERS).map(([name, peer], i) =>
      row(`lines of ${name}, trained`, sizes[i], Math.floor(SHARE_OF_PEER * peer)),
    ),
    row('lines of all four, trained', sum(sizes), 249_000),
    row('lines of all four, sorted and trained', sum(sizesBy(trainedOnSorted))),
    row('lines of all four, no model', sum(sizesBy(() => new RecordCodec()))),
    row('lines of all four, no model and no sort', sum(sizesBy(unsorted))),
  ];
}

function madeUpRows() {
  return Object.entries(recordKinds).map(([kind, make]) => {
    const records = make(10_000).map(ascii);
    const value = trainedSize(records, trained) / deflatedSize(records);
    return { name: `made-up ${kind}`, unit: '× deflate+dictionary', value, target: SHARE_OF_PEER };
  });
}

function secondsFor(action) {
  const start = process.cpuUsage();
  action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** In a new process, so that compiling the kernels counts. */
function loadMilliseconds(path) {
  const program = `import { RecordCodec } from ${JSON.stringify(import.meta.resolve('bwts'))};
    const model = (await import('node:fs')).readFileSync(process.argv[1]);
    const start = process.cpuUsage();
    new RecordCodec(model).compress(new Uint8Array(${RECORD_SIZE}));
    const { user, system } = process.cpuUsage(start);
    process.stdout.write(String((user + system) / 1000));`;
  return Number(outputOf([process.execPath, '--input-type=module', '-e', program, path]));
}

function speedRows(save) {
  const [samples, records] = halvesOf(
    recordKinds
      .URLs(100_000)
      .map((url) => ascii(url.padEnd(RECORD_SIZE, url).slice(0, RECORD_SIZE))),
  );
  let model;
  const training = secondsFor(() => (model = trainModel(samples)));
  const path = save('model', model);
  const medianOf = (measure) => median(Array.from({ length: ROUNDS }, measure));
  const rates = (title, codec) => {
    const codes = records.map((record) => codec.compress(record));
    if (codes.some((coded, i) => !same(codec.decompress(coded), records[i]))) {
      throw new Error('a record did not come back');
    }
    return Object.entries({ compress: records, decompress: codes }).map(([way, inputs]) => ({
      name: `${way} ${RECORD_SIZE} bytes, ${title}`,
      unit: 'records/s',
      value:
        inputs.length /
        medianOf(() => secondsFor(() => inputs.forEach((bytes) => codec[way](bytes)))),
      target: 50_000,
      atLeast: true,
    }));
  };
  return [
    { name: 'model size', unit: 'bytes', value: model.length, target: 1 << 20 },
    { name: 'training', unit: 's', value: training },
    {
      name: 'loading a model',
      unit: 'ms',
      value: medianOf(() => loadMilliseconds(path)),
      target: 50,
    },
    ...rates('trained', new RecordCodec(model)),
    ...rates('no model', new RecordCodec()),
  ];
}

export async function measure() {
  return [...(calgaryDir ? calgaryRows() : []), ...madeUpRows(), ...(await withFiles(speedRows))];
}
