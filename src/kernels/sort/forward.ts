// The forward transforms, in place. `scratch` is as large as `sortScratchSize` in
// src/stages/sorting.ts says, and the byte before `text` is writable.
import { SLICE, intAddress } from '../memory';
import { hasBit, nextBit } from './bitset';
import { rowOfWatched, watchPosition } from './induce';
import { markFactors } from './lyndon';
import { sortRotations } from './rotations';

export function bwts(text: usize, length: i32, scratch: usize): void {
  watchPosition(-1);
  transform(text, length, scratch);
}

/** Returns the first row that holds the unrotated text. */
export function bwt(text: usize, length: i32, scratch: usize): i32 {
  if (length == 0) return 0;
  // The least rotation is a power of a Lyndon word, and its BWTS is the BWT. It starts with the
  // last factor of the doubled text to begin in the first half.
  const doubled = rowsIn(scratch, length);
  memory.copy(doubled, text, length);
  memory.copy(doubled + <usize>length, text, length);
  markFactors(doubled, 2 * length, scratch);
  let least = length - 1;
  while (!hasBit(scratch, least)) least--;
  memory.copy(text, doubled + <usize>least, length);

  watchPosition((length - least) % length);
  transform(text, length, scratch);
  const equalRows = length / nextBit(scratch, 0);
  return rowOfWatched() - (rowOfWatched() % equalRows);
}

/** The rows follow the sets of positions: two for each level, and levels at least halve. */
function rowsIn(scratch: usize, length: i32): usize {
  return (scratch + <usize>(length >> 1) + 1024) & ~15;
}

function transform(text: usize, length: i32, scratch: usize): void {
  const rows = rowsIn(scratch, length);
  markFactors(text, length, scratch);
  sortRotations<u8>(text, length, 256, scratch, rows, 0);
  for (let from = 0; from < length; from += SLICE) {
    narrowSlice(rows, text, from, min(from + SLICE, length));
  }
}

function narrowSlice(rows: usize, bytes: usize, from: i32, to: i32): void {
  let row = from;
  for (; row + 8 <= to; row += 8) {
    const low = v128.load(intAddress(rows, row));
    const high = v128.load(intAddress(rows, row + 4));
    const packed = i8x16.shuffle(low, high, 0, 4, 8, 12, 16, 20, 24, 28, 0, 0, 0, 0, 0, 0, 0, 0);
    store<i64>(bytes + <usize>row, i64x2.extract_lane(packed, 0));
  }
  for (; row < to; row++) store<u8>(bytes + <usize>row, load<u8>(intAddress(rows, row)));
}
