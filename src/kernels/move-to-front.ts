// Move-to-front (Bentley, Sleator, Tarjan and Wei): each byte becomes its rank in a list that is
// kept in order of last use. The first 16 entries stay in one SIMD register.
import { DAMAGED, SLICE, byteAt, byteLanes, setByte } from './memory';

const LIST = memory.data(256, 16);

export function resetList(): void {
  for (let byte = 0; byte < 256; byte++) setByte(LIST, byte, byte);
}

/** The list, for callers that start it in an order of their own. */
export function listAddress(): usize {
  return LIST;
}

/** Shifts lanes 0 to `last` - 1 up by one, and puts lane 15 of `before` in lane 0. */
function pushThrough(row: v128, before: v128, last: i32): v128 {
  // prettier-ignore
  const shifted = i8x16.shuffle(before, row, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  return v128.bitselect(row, shifted, i8x16.gt_s(byteLanes(), i8x16.splat(<i8>last)));
}

/** The front row after its entry `rank` has moved to lane 0. */
export function promoteInFront(front: v128, rank: i32): v128 {
  const ranks = i8x16.splat(<i8>rank);
  const lanes = byteLanes();
  const sources = i8x16.add(lanes, i8x16.le_s(lanes, ranks));
  return i8x16.swizzle(front, i8x16.replace_lane(sources, 0, <i8>rank));
}

/** The front row after entry `rank`, which is 16 or more, has moved to lane 0. */
export function promoteFromBack(front: v128, rank: i32): v128 {
  const moved = v128.load8_splat(LIST + <usize>rank);
  let before = front;
  let row = LIST + 16;
  for (; row + 16 <= LIST + <usize>rank; row += 16) {
    const entries = v128.load(row);
    v128.store(row, pushThrough(entries, before, 15));
    before = entries;
  }
  v128.store(row, pushThrough(v128.load(row), before, rank & 15));
  return pushThrough(front, moved, 15);
}

/** The rank of a byte that is in the list. */
export function rankOf(front: v128, byte: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  let hits = i8x16.bitmask(i8x16.eq(front, wanted));
  let rank = 0;
  while (hits == 0) {
    rank += 16;
    hits = i8x16.bitmask(i8x16.eq(v128.load(LIST + <usize>rank), wanted));
  }
  return rank + ctz(hits);
}

export function promote(front: v128, rank: i32): v128 {
  return rank < 16 ? promoteInFront(front, rank) : promoteFromBack(front, rank);
}

export function moveToFront(input: usize, length: i32, output: usize): i32 {
  resetList();
  for (let from = 0; from < length; from += SLICE) {
    ranksSlice(input, output, from, min(from + SLICE, length));
  }
  return length;
}

function ranksSlice(input: usize, output: usize, from: i32, to: i32): void {
  let front = v128.load(LIST);
  for (let i = from; i < to; i++) {
    const rank = rankOf(front, byteAt(input, i));
    setByte(output, i, rank);
    front = promote(front, rank);
  }
  v128.store(LIST, front);
}

export function undoMoveToFront(input: usize, length: i32, output: usize, limit: i32): i32 {
  if (length > limit) return DAMAGED;
  resetList();
  for (let from = 0; from < length; from += SLICE) {
    bytesSlice(input, output, from, min(from + SLICE, length));
  }
  return length;
}

function bytesSlice(input: usize, output: usize, from: i32, to: i32): void {
  let front = v128.load(LIST);
  for (let i = from; i < to; i++) {
    front = promote(front, byteAt(input, i));
    setByte(output, i, i8x16.extract_lane_u(front, 0));
  }
  v128.store(LIST, front);
}
