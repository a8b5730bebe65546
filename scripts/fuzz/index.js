// Feeds our decoders bad data. The only outcomes allowed are correct data or our own error, in
// bounded time and memory. The cases run in a worker, so that a hang can be caught.
import { build } from 'esbuild';
import { join } from 'node:path';
import { inspect, parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { root } from '../build/files.js';

const USAGE = 'npm run fuzz -- [--cases N | --seconds N] [--seed N] [--first N] [--only TEXT]';
/** Processor time, so that a busy machine is no finding. */
const MAX_CASE_SECONDS = 20;
const MAX_MEGABYTES = 700;

function settingsFrom(args) {
  const names = ['cases', 'seconds', 'seed', 'first', 'only'];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
  const { values } = parseArgs({ args, options });
  const number = (name, fallback) => {
    if (values[name] === undefined) return fallback;
    if (!/^\d{1,9}$/.test(values[name])) throw new Error(`--${name} takes a whole number`);
    return Number(values[name]);
  };
  return {
    seed: number('seed', 1),
    first: number('first', 0),
    count: number('cases', values.seconds ? Infinity : 20_000),
    seconds: number('seconds', Infinity),
    only: values.only ?? '',
  };
}

/** The cases import TypeScript sources, so they are bundled first. */
async function bundledCases() {
  const { outputFiles } = await build({
    entryPoints: [join(root, 'scripts/fuzz/cases.js')],
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
  });
  const name = '//# sourceURL=fuzz-cases.js';
  return new URL(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].text + name).toString('base64')}`,
  );
}

const peakMegabytes = () => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
const processorSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function supervise(worker, current) {
  return new Promise((resolve, reject) => {
    let watched = { number: -1 };
    const checkMemory = () => {
      if (peakMegabytes() > MAX_MEGABYTES) reject(`memory reached ${peakMegabytes()} MB`);
    };
    setInterval(() => {
      checkMemory();
      const number = Atomics.load(current, 0);
      if (number !== watched.number) watched = { number, since: processorSeconds() };
      else if (processorSeconds() - watched.since > MAX_CASE_SECONDS) reject('it does not end');
    }, 100).unref();
    worker.on('error', (error) => reject(inspect(error, { depth: 5 })));
    worker.on('exit', () => reject('it waits for something that never comes'));
    worker.on('message', (rows) => {
      checkMemory();
      resolve(rows);
    });
  });
}

function report(rows, { seed }) {
  const line = (name, ...figures) =>
    name.padEnd(28) + figures.map((n) => `${n}`.padStart(10)).join('');
  console.log(line('target', 'decoded', 'refused'));
  for (const { name, decoded, refused } of rows) console.log(line(name, decoded, refused));
  const cases = rows.reduce((sum, { decoded, refused }) => sum + decoded + refused, 0);
  console.log(`${cases} cases with seed ${seed}, no findings, peak memory ${peakMegabytes()} MB`);
}

let settings;
try {
  settings = settingsFrom(process.argv.slice(2));
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}

const current = new Int32Array(new SharedArrayBuffer(4));
const worker = new Worker(await bundledCases(), { workerData: { ...settings, current } });
try {
  report(await supervise(worker, current), settings);
} catch (finding) {
  const only = settings.only && ` --only ${settings.only}`;
  console.error(`Case ${current[0]} failed: ${finding}`);
  console.error(
    `Repeat it: npm run fuzz -- --seed ${settings.seed} --first ${current[0]} --cases 1${only}`,
  );
  process.exit(1);
}
