// Decoding a part of the original.
import { type Codec, NEED_INPUT, type Step, type Steps } from '../../engine/codec.js';
import type { Input } from '../../engine/input.js';
import { type Limits, checkOutputSize } from '../../engine/limits.js';
import { invalidArgument } from '../../errors.js';
import { discard } from '../../runtime/bytes.js';
import { decoderFor } from '../codecs.js';
import { SIGNATURE_SIZE } from '../foreign.js';
import { blockStep, limitCheck, startsMember, visitBlocks } from './decoder.js';
import type { BlockHeader } from './records.js';
import { Shortcut } from './shortcut.js';

/** Offsets in the original, from `start` up to but not including `end`. */
export interface Range {
  start: number;
  end: number;
}

const PAST_THE_RANGE = Symbol('past the range');

/** The range stops at the end of the data, but must not start beyond it. Later input is not read. */
export function rangeDecoder(range: Range, limits: Limits, shortcut = new Shortcut()): Codec {
  return function* (input) {
    yield* input.has(SIGNATURE_SIZE);
    if (!startsMember(input.pending)) return yield* decodeUpTo(input, range, limits);
    const check = rangeLimitCheck(limits);
    yield* visitRange<Step>(input, range, shortcut, function* (header, part) {
      check(header, part);
      const { start, end } = part;
      yield yield* blockStep(input, header, (bytes) =>
        end - start === bytes.length ? bytes : cutOut(bytes, part),
      );
    });
  };
}

/** Gives no output, and refuses from the headers alone what `rangeDecoder` would in its turn. */
export function limitScout(range: Range, limits: Limits, shortcut: Shortcut): Codec {
  return function* (input) {
    const check = rangeLimitCheck(limits);
    yield* visitRange<Step>(input, range, shortcut, function* (header, part) {
      check(header, part);
      yield* shortcut.passOver(input, header.codedSize);
    });
  };
}

/** Visits the blocks that overlap `range`, each with the part of it that does. */
function* visitRange<Yielded>(
  input: Input,
  range: Range,
  shortcut: Shortcut,
  visit: (header: BlockHeader, part: Range) => Generator<Yielded | null, void, void>,
): Generator<Yielded | typeof NEED_INPUT, void, void> {
  let offset = 0;
  const walk = visitBlocks<Yielded | typeof PAST_THE_RANGE>(input, function* (header) {
    const part = overlap(range, offset, header.size);
    offset += header.size;
    if (part.start < part.end) yield* visit(header, part);
    else yield* shortcut.passOver(input, header.codedSize);
    if (offset >= range.end) yield PAST_THE_RANGE;
  });
  for (const step of walk) {
    if (step === PAST_THE_RANGE) return;
    yield step;
  }
  checkStart(range, offset);
}

/** Blocks of bzip2 do not state their sizes, so all before the range must be decoded too. */
function* decodeUpTo(input: Input, range: Range, limits: Limits): Steps {
  let offset = 0;
  const isPast = (): boolean => offset > 0 && offset >= range.end;
  function* select(finish: () => Iterable<Uint8Array>): Generator<Uint8Array> {
    if (isPast()) return;
    for (const chunk of finish()) {
      const { start, end } = overlap(range, offset, chunk.length);
      offset += chunk.length;
      yield chunk.subarray(start, end);
      if (isPast()) return;
    }
  }
  for (const step of decoderFor({ ...limits, maxOutputSize: Infinity })(input)) {
    if (isPast()) return;
    if (!step) yield step;
    else if (step.task) yield { ...step, finish: (result) => select(() => step.finish(result)) };
    else yield { finish: () => select(() => step.finish()) };
  }
  yield { finish: () => (checkStart(range, offset), []) };
}

function overlap({ start, end }: Range, offset: number, size: number): Range {
  const within = (position: number): number => Math.min(Math.max(position - offset, 0), size);
  return { start: within(start), end: within(end) };
}

function cutOut(bytes: Uint8Array, { start, end }: Range): Uint8Array {
  const part = bytes.slice(start, end);
  discard(bytes);
  return part;
}

function rangeLimitCheck(limits: Limits): (header: BlockHeader, part: Range) => void {
  const checkMemory = limitCheck({ ...limits, maxOutputSize: Infinity });
  let total = 0;
  return (header, { start, end }) => {
    checkOutputSize((total += end - start), limits.maxOutputSize);
    checkMemory(header);
  };
}

function checkStart({ start }: Range, size: number): void {
  if (start <= size) return;
  throw invalidArgument(`the range starts after the end of the data; start at ${size} or before`);
}
