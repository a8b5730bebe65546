// The rows that start with one symbol form its bucket. `bounds[c]` is the bucket's first row;
// the cursors, one for each symbol, lie right after the bounds.
import { countBytes } from '../histogram';
import { SLICE, clearInts, intAddress, intAt, postAdd, setInt } from '../memory';

export function cursorsOf(bounds: usize, alphabet: i32): usize {
  return intAddress(bounds, alphabet + 1);
}

export function findBounds<Symbol>(text: usize, length: i32, alphabet: i32, bounds: usize): void {
  const counts = intAddress(bounds, 1);
  clearInts(bounds, 0, alphabet + 1);
  if (sizeof<Symbol>() == 1) {
    countBytes(text, length, counts);
  } else {
    for (let from = 0; from < length; from += SLICE) {
      countNamesSlice(text, from, min(from + SLICE, length), counts);
    }
  }
  for (let from = 0; from < alphabet; from += SLICE) {
    accumulateSlice(bounds, from, min(from + SLICE, alphabet));
  }
}

function countNamesSlice(names: usize, from: i32, to: i32, counts: usize): void {
  for (let i = from; i < to; i++) postAdd(counts, intAt(names, i), 1);
}

function accumulateSlice(bounds: usize, from: i32, to: i32): void {
  let sum = intAt(bounds, from);
  for (let symbol = from + 1; symbol <= to; symbol++) {
    sum += intAt(bounds, symbol);
    setInt(bounds, symbol, sum);
  }
}

export function cursorsAtHeads(bounds: usize, alphabet: i32): usize {
  const cursors = cursorsOf(bounds, alphabet);
  memory.copy(cursors, bounds, (<usize>alphabet) << 2);
  return cursors;
}

/** Each cursor is one past its bucket's last row. */
export function cursorsAtTails(bounds: usize, alphabet: i32): usize {
  const cursors = cursorsOf(bounds, alphabet);
  memory.copy(cursors, intAddress(bounds, 1), (<usize>alphabet) << 2);
  return cursors;
}
