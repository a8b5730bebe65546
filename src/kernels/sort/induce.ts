// The two passes of induced sorting. A row holds the position at which its rotation starts; the
// rotation one symbol earlier goes to the next free row of that symbol's bucket.
//
// Each pass works in batches of three branch-free loops (select, gather, scatter), so that the
// processor overlaps the cache misses. WebAssembly has no prefetch to do that for us.
import { SLICE, intAt, postAdd, setInt } from '../memory';
import { symbolAt } from './symbols';

/** Flags a row whose preceding position rises: the second pass extends it, and not the first. */
const AFTER_RISE: i32 = 1 << 31;
/** Flags a row that starts at a valley. */
export const VALLEY: i32 = 1 << 30;
export const POSITION_MASK: i32 = VALLEY - 1;

const BATCH: i32 = 256;
const SOURCE_ROWS = memory.data(4 * (BATCH + 1), 16);
const SYMBOLS = memory.data(4 * BATCH, 16);
const ENTRIES = memory.data(4 * BATCH, 16);

let watchedPosition: i32 = -1;
let watchedRow: i32 = 0;

/** Asks the passes that leave last bytes to note the row of the rotation at `position`. */
export function watchPosition(position: i32): void {
  watchedPosition = position;
  watchedRow = 0;
}

export function rowOfWatched(): i32 {
  return watchedRow;
}

/**
 * From the valleys in `rows`, places every falling position. Unused rows must be 0. With
 * `leaveBytes`, a row that has been extended is replaced by its rotation's last byte.
 */
export function induceFalling<Symbol>(
  text: usize,
  length: i32,
  rows: usize,
  heads: usize,
  leaveBytes: bool,
): void {
  for (let row = 0; row < length;) {
    row = fallingSlice<Symbol>(text, rows, heads, row, min(row + SLICE, length), leaveBytes);
  }
}

/** From the falling positions in `rows`, places every rising one. */
export function induceRising<Symbol>(
  text: usize,
  length: i32,
  rows: usize,
  tails: usize,
  leaveBytes: bool,
): void {
  for (let row = length - 1; row >= 0;) {
    row = risingSlice<Symbol>(text, rows, tails, row, max(row - SLICE, -1), leaveBytes);
  }
}

// All rows before `row` have been extended.
function fallingSlice<Symbol>(
  text: usize,
  rows: usize,
  heads: usize,
  row: i32,
  end: i32,
  leaveBytes: bool,
): i32 {
  const watched = watchedPosition;
  for (let batch = BATCH; row < end;) {
    let stop = min(row + batch, end);
    let count = 0;
    for (let source = row; source < stop; source++) {
      setInt(SOURCE_ROWS, count, source);
      count += <i32>(intAt(rows, source) > 0);
    }
    for (let i = 0; i < count; i++) {
      const position = intAt(rows, intAt(SOURCE_ROWS, i)) - 1;
      const symbol = symbolAt<Symbol>(text, position);
      setInt(SYMBOLS, i, symbol);
      setInt(ENTRIES, i, position | ((symbolAt<Symbol>(text, position - 1) - symbol) & AFTER_RISE));
    }
    for (let i = 0; i < count; i++) {
      const source = intAt(SOURCE_ROWS, i);
      if (source >= stop) break;
      const symbol = intAt(SYMBOLS, i);
      const entry = intAt(ENTRIES, i);
      const target = postAdd(heads, symbol, 1);
      setInt(rows, target, entry);
      // A row filled inside the batch was not selected, so the batch ends there.
      if (target < stop) stop = target;
      if (sizeof<Symbol>() == 1 && leaveBytes) {
        setInt(rows, source, symbol);
        if ((entry & POSITION_MASK) == watched) watchedRow = target;
      }
    }
    // At most twice the progress made, which keeps the wasted work linear.
    batch = min(2 * (stop - row), BATCH);
    row = stop;
  }
  return row;
}

// All rows after `row` have been extended.
function risingSlice<Symbol>(
  text: usize,
  rows: usize,
  tails: usize,
  row: i32,
  end: i32,
  leaveBytes: bool,
): i32 {
  const watched = watchedPosition;
  for (let batch = BATCH; row > end;) {
    let stop = max(row - batch, end);
    let count = 0;
    for (let source = row; source > stop; source--) {
      setInt(SOURCE_ROWS, count, source);
      count += intAt(rows, source) >>> 31;
    }
    for (let i = 0; i < count; i++) {
      const position = (intAt(rows, intAt(SOURCE_ROWS, i)) & POSITION_MASK) - 1;
      const symbol = symbolAt<Symbol>(text, position);
      const before = symbolAt<Symbol>(text, position - 1);
      const asValley = sizeof<Symbol>() == 1 && leaveBytes ? before : position;
      const isValley = ((symbol - before) | (position - 1)) >> 31;
      setInt(SYMBOLS, i, symbol);
      setInt(ENTRIES, i, ((asValley | VALLEY) & isValley) | ((position | AFTER_RISE) & ~isValley));
    }
    for (let i = 0; i < count; i++) {
      const source = intAt(SOURCE_ROWS, i);
      if (source <= stop) break;
      const symbol = intAt(SYMBOLS, i);
      const target = postAdd(tails, symbol, -1) - 1;
      setInt(rows, target, intAt(ENTRIES, i));
      if (target > stop) stop = target;
      if (sizeof<Symbol>() == 1 && leaveBytes) {
        if ((intAt(rows, source) & POSITION_MASK) - 1 == watched) watchedRow = target;
        setInt(rows, source, symbol);
      }
    }
    batch = min(2 * (row - stop), BATCH);
    row = stop;
  }
  return row;
}
