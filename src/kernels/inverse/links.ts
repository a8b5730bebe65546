// The permutation that the inverse follows (the paper's Match): a row links to the row of the
// rotation that starts one byte earlier. That byte is the first of the linked row, so it can be
// told from the link alone, and a step costs one cache miss.
import { countBytes } from '../histogram';
import { SLICE, byteAt, intAt, postAdd, setByte, setInt } from '../memory';

const GUIDE_BITS: i32 = 13;
const CURSORS = memory.data(4 * 256, 16);
/** The first byte of every 2^`guideShift`-th row. */
const GUIDE = memory.data(1 << GUIDE_BITS, 16);

export function guideShiftFor(length: i32): i32 {
  return max(4, 32 - clz(length) - GUIDE_BITS);
}

export function buildLinks(lastBytes: usize, length: i32, links: usize): void {
  countBytes(lastBytes, length, CURSORS);
  for (let byte = 0, row = 0; byte < 256; byte++) {
    const count = intAt(CURSORS, byte);
    setInt(CURSORS, byte, row);
    row += count;
  }
  for (let from = 0; from < length; from += SLICE) {
    linkSlice(lastBytes, links, from, min(from + SLICE, length));
  }
  // Each cursor now marks the end of its byte's rows.
  const shift = guideShiftFor(length);
  for (let row = 0, byte = 0; row < length; row += 1 << shift) {
    while (row >= intAt(CURSORS, byte)) byte++;
    setByte(GUIDE, row >> shift, byte);
  }
}

function linkSlice(lastBytes: usize, links: usize, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    setInt(links, row, postAdd(CURSORS, byteAt(lastBytes, row), 1));
  }
}

export function firstByteOf(row: i32, guideShift: i32): i32 {
  let byte = byteAt(GUIDE, row >> guideShift);
  while (row >= intAt(CURSORS, byte)) byte++;
  return byte;
}
