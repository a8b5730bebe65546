// The sorting kernels alone, through `bwts transform`. Each figure is for the first call in a
// fresh process, with the time of an idle Node taken off.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { silesiaDir } from '../../test/support/corpus.js';
import { kinds } from '../../test/support/kinds.js';
import { isInstalled } from '../../test/support/programs.js';
import { bwts, idleNode, median, outputOf } from './timing.js';
import { roundTrip, roundsOf, withFiles } from './timing.js';

const BLOCK_SIZE = 16 << 20;
const HARD_KINDS = {
  zeros: kinds.zeros,
  abab: kinds.alternating,
  'a Fibonacci word': kinds.fibonacciWord,
  'falling bytes': kinds.falling,
};

/** The commands for both ways, once they have been seen to give the file back. */
function transforms(name, bytes, save) {
  const forward = [...bwts, 'transform', save(name, bytes)];
  const inverse = [...bwts, 'transform', '--inverse', save(`${name}.bwts`, outputOf(forward))];
  if (!outputOf(inverse).equals(bytes)) throw new Error(`${name}: the data did not come back`);
  return { forward, inverse };
}

function peerRows(path, save) {
  const ours = transforms('dickens', readFileSync(path), save);
  const theirs = roundTrip(['bzip2'], ['-9'], path, save);
  return [
    ['transform, dickens', ours.forward, 'bzip2 -9', theirs.compress, 1],
    ['transform --inverse, dickens', ours.inverse, 'bzip2 -d', theirs.decompress, 0.8],
  ].map(([name, command, peer, peerCommand, target]) => {
    const rounds = roundsOf([idleNode, command, peerCommand]);
    const value = median(rounds.map(([idle, our, their]) => (our - idle) / their));
    return { name, unit: `× ${peer}`, value, target };
  });
}

// Made-up text, as no corpus file is long enough, and one that is repeated would not be typical.
function hardRows(save) {
  const inputs = Object.entries({ text: kinds.prose, ...HARD_KINDS }).map(([name, make]) => ({
    name,
    ...transforms(name, make(BLOCK_SIZE), save),
  }));
  return ['forward', 'inverse'].flatMap((way) => {
    const rounds = roundsOf([idleNode, ...inputs.map((input) => input[way])], 3);
    const netSeconds = rounds.map(([idle, ...times]) => times.map((seconds) => seconds - idle));
    return inputs.map(({ name }, i) => ({
      name: `${way}, 16 MiB of ${name}`,
      ...(i === 0
        ? {
            unit: 'ns a byte',
            value: median(netSeconds.map(([text]) => (1e9 * text) / BLOCK_SIZE)),
          }
        : { unit: '× text', value: median(netSeconds.map((net) => net[i] / net[0])), target: 2 }),
    }));
  });
}

export async function measure() {
  return withFiles((save) => [
    ...(silesiaDir && isInstalled('bzip2') ? peerRows(join(silesiaDir, 'dickens'), save) : []),
    ...hardRows(save),
  ]);
}
