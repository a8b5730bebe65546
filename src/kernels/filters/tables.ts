// Filters for data with a fixed width: samples, pixels, rows of a picture, records.
import { SLICE, byteAt, setByte } from '../memory';

/** Takes from each byte the one `distance` before it, in place. */
export function subtractEarlier(bytes: usize, length: i32, distance: i32): void {
  for (let to = length; to > distance; to -= SLICE) {
    subtractSlice(bytes, max(to - SLICE, distance), to, distance);
  }
}

function subtractSlice(bytes: usize, from: i32, to: i32, distance: i32): void {
  for (; to - 16 >= from; to -= 16) {
    const group = bytes + <usize>(to - 16);
    v128.store(group, i8x16.sub(v128.load(group), v128.load(group - <usize>distance)));
  }
  while (--to >= from) setByte(bytes, to, byteAt(bytes, to) - byteAt(bytes, to - distance));
}

export function addEarlier(bytes: usize, length: i32, distance: i32): void {
  for (let from = distance; from < length; from += SLICE) {
    addSlice(bytes, from, min(from + SLICE, length), distance);
  }
}

function addSlice(bytes: usize, from: i32, to: i32, distance: i32): void {
  for (let i = from; i < to; i++) setByte(bytes, i, byteAt(bytes, i) + byteAt(bytes, i - distance));
}

/** Writes a table column by column. The bytes after its last row stay where they are. */
export function transpose(input: usize, length: i32, output: usize, width: i32, rows: i32): void {
  // Tiles keep both the reads and the writes in cache, whatever the shape.
  const tileWidth = min(width, max(64, SLICE / rows));
  const tileRows = max(1, SLICE / tileWidth);
  for (let row = 0; row < rows; row += tileRows) {
    for (let column = 0; column < width; column += tileWidth) {
      const from = input + <usize>(row * width + column);
      const to = output + <usize>(column * rows + row);
      tileSlice(from, to, width, rows, min(tileWidth, width - column), min(tileRows, rows - row));
    }
  }
  const table = <usize>(width * rows);
  memory.copy(output + table, input + table, <usize>length - table);
}

function tileSlice(from: usize, to: usize, width: i32, rows: i32, across: i32, down: i32): void {
  for (let column = 0; column < across; column++) {
    for (let row = 0; row < down; row++) {
      setByte(to, column * rows + row, byteAt(from, row * width + column));
    }
  }
}
