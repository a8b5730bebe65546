// The last column of a text of bytes, from the order of its valleys.
import { countBytes } from '../../histogram';
import { SLICE, byteAt, intAt, setByte, setInt } from '../../memory';
import { ROWS, addressOf, writeFalling, writeRising } from './passes';

const COUNTS = memory.data(4 * 256, 16);
const FALLING_ENDS = memory.data(4 * 256, 16);

/**
 * `seeds` has an item for each of the `count` valleys, in the order of their rotations. The queues
 * must be empty, and may grow into the seeds that have been read. `column` needs room for `length`
 * + `count` bytes.
 */
export function writeColumn(
  text: usize,
  length: i32,
  seeds: usize,
  count: i32,
  valleyCounts: usize,
  column: usize,
): void {
  let lastBytes = column + usize(length);
  for (let from = 0; from < count; from += SLICE) {
    lastBytesSlice(seeds, lastBytes, from, min(from + SLICE, count));
  }
  countBytes(text, length, COUNTS);
  for (let byte = 0, row = i32(column); byte < 256; row += intAt(COUNTS, byte++)) {
    setInt(ROWS, byte, row);
  }
  writeFalling(seeds, valleyCounts);
  memory.copy(FALLING_ENDS, ROWS, 4 * 256);
  for (let byte = 0, row = i32(column) - 1; byte < 256; byte++) {
    setInt(ROWS, byte, (row += intAt(COUNTS, byte)));
  }
  writeRising();

  for (let byte = 0, end = column; byte < 256; byte++) {
    if (intAt(COUNTS, byte) == 0) continue;
    end += usize(intAt(COUNTS, byte));
    const fallingEnd = usize(intAt(FALLING_ENDS, byte));
    const rising = usize(intAt(ROWS, byte) + 1);
    // The rows that neither pass has reached are the factors of one byte.
    if (rising > fallingEnd) memory.fill(fallingEnd, u8(byte), rising - fallingEnd);
    for (let from = rising; from < end; from += SLICE) {
      lastBytes = valleyRowsSlice(from, min(from + SLICE, end), byte, lastBytes);
    }
  }
}

function lastBytesSlice(seeds: usize, lastBytes: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) setByte(lastBytes, i, byteAt(addressOf(intAt(seeds, i)), -1));
}

/** Gives the valleys among some rising rows of bucket `byte` their last bytes. */
function valleyRowsSlice(from: usize, to: usize, byte: i32, lastBytes: usize): usize {
  for (let row = from; row < to; row++) {
    const found = i32(load<u8>(row));
    const isValley = (byte - found) >> 31;
    store<u8>(row, found ^ ((found ^ load<u8>(lastBytes)) & isValley));
    lastBytes -= isValley;
  }
  return lastBytes;
}
