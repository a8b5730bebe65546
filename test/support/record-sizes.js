// Each size is of the second half of some records, each alone, with what the first half teaches.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { calgaryDir } from './corpus.js';
import { same } from './samples.js';

/** For each file, the smaller of zstd with a trained dictionary and deflate with one of 32 KiB. */
export const BEST_PEERS = { book1: 210_538, bib: 27_619, news: 108_975, progc: 9_689 };

export function calgaryLines(name) {
  const lines = readFileSync(join(calgaryDir, name), 'latin1').split('\n');
  return lines.filter(Boolean).map((line) => Buffer.from(line, 'latin1'));
}

export function halvesOf(records) {
  return [records.slice(0, records.length >> 1), records.slice(records.length >> 1)];
}

/** `codecFor` makes a codec from samples. */
export function trainedSize(records, codecFor) {
  const [samples, tested] = halvesOf(records);
  const codec = codecFor(samples);
  return tested.reduce((sum, record) => {
    const coded = codec.compress(record);
    if (!same(codec.decompress(coded), record)) throw new Error('a record did not come back');
    return sum + coded.length;
  }, 0);
}

export function deflatedSize(records) {
  const [samples, tested] = halvesOf(records);
  const options = { level: 9, dictionary: Buffer.concat(samples).subarray(-32_768) };
  return tested.reduce((sum, record) => sum + deflateRawSync(record, options).length, 0);
}
