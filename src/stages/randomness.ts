// Data that is compressed or encrypted already is the slowest to sort and code, and gains nothing.
import kernel from '../generated/kernels/filters.js';
import { load } from '../runtime/workspace.js';
import { entropyOf, sampleOf, trialSize } from './filters/survey.js';

const LEAST_LENGTH = 1 << 15;
const CHUNK_SIZE = 1 << 14;
/** A block is stored if each estimate of its gain is less than this share. */
const LEAST_GAIN = 0.015;

/** What a coder would gain that knew how often each byte comes in each chunk. */
function gainFromCounts(bytes: Uint8Array): number {
  let gain = 0;
  for (let from = 0; from < bytes.length && gain < LEAST_GAIN; from += CHUNK_SIZE) {
    const chunk = bytes.subarray(from, from + CHUNK_SIZE);
    gain += ((1 - entropyOf(chunk) / 8) * chunk.length) / bytes.length;
  }
  return gain;
}

function gainFromRepeats(bytes: Uint8Array): number {
  const { length } = bytes;
  const bits = 32 - Math.clz32(length >>> 7);
  const { exports, input, scratch } = load(kernel, bytes, { scratchSize: 4 << bits });
  return (256 * exports.countRepeats(input, length, scratch, bits)) / length;
}

/** Catches even bytes that yet follow from those before them. */
function gainFromTrial(bytes: Uint8Array): number {
  const sample = sampleOf(bytes, 8, Math.min(Math.max(bytes.length >>> 9, 512), 8192));
  return 1 - trialSize(sample) / sample.length;
}

/** `bytes` must not be borrowed. */
export function looksRandom(bytes: Uint8Array): boolean {
  if (bytes.length < LEAST_LENGTH) return false;
  return [gainFromCounts, gainFromRepeats, gainFromTrial].every((gain) => gain(bytes) < LEAST_GAIN);
}
