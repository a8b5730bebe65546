// Blocks carry no length, so to decode several at once we guess that they lie between magics. The
// reader follows behind, in order, and takes a guess only where it has itself come to a block.
import { type Steps, type Task, work } from '../../engine/codec.js';
import type { Input } from '../../engine/input.js';
import type { Limits } from '../../engine/limits.js';
import { NO_BYTES } from '../../runtime/bytes.js';
import { MAX_CODED_COLUMN, MAX_COLUMN } from '../../stages/bzip2/column.js';
import { type Block, guessBlock } from './block.js';
import { memoryFor } from './fields.js';
import { type Guess, Reader, type Tally } from './reader.js';
import { Segmenter } from './segments.js';

/** About how much data a coded byte stands for. */
const USUAL_RATIO = 4;

/** A step with a job, even this one, waits for room; one without would pile up at a slow sink. */
const noGuess: Task<object, object> = { name: 'no bzip2 guess', run: () => ({}) };

/** `input` must start as `startsBzip2` requires. */
export function* decodeBzip2(
  input: Input,
  limits: Limits,
  tally: Tally = { streams: 0, blocks: 0, level: 0 },
): Steps {
  const reader = new Reader(limits, tally);
  const segmenter = new Segmenter(input);
  const memory = memoryFor(MAX_COLUMN);
  let guessesFrom = memory <= limits.maxMemory ? 0 : Infinity;

  while (yield* input.has(1)) {
    const position = input.position;
    const { bytes, start, endsAtMagic } = yield* position >= guessesFrom
      ? segmenter.toNextMagic()
      : segmenter.plain();

    const finish = function* (bytes: Uint8Array, guess?: Guess): Generator<Uint8Array> {
      yield* reader.take(bytes, false, guess);
      segmenter.reuse(bytes);
      // A magic inside a block. There may be thousands, and each would cost a guess and a retry.
      if (endsAtMagic && reader.isInsideBlock) guessesFrom = input.position + MAX_CODED_COLUMN;
    };

    if (start === undefined) {
      yield work({
        task: noGuess,
        job: {},
        size: 0,
        memory: 0,
        staysHere: true,
        finish: () => finish(bytes),
      });
    } else {
      const at = 8 * position + start;
      yield work({
        task: guessBlock,
        job: { bytes, start },
        size: Math.min(USUAL_RATIO * bytes.length, MAX_COLUMN),
        memory,
        finish: (result) => finish(result.bytes, result.head && { at, block: result as Block }),
      });
    }
  }
  yield { finish: () => reader.take(NO_BYTES, true) };
}
