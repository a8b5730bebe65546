// Shortcuts for bzip2's loops over the list of ../move-to-front.
import { byteLanes } from '../memory';
import { listAddress, promoteInFront } from '../move-to-front';

/** Ranks below this are in the front row, which the loops keep in a register. */
export const FRONT: i32 = 16;
/** What each rank in the front row does to it. Rank -1 does the same as 0. */
const SHUFFLES = memory.data(16 * (FRONT + 1), 16);

export function prepareShuffles(): void {
  for (let rank = -1; rank < FRONT; rank++) {
    v128.store(SHUFFLES + 16 * (rank + 1), promoteInFront(byteLanes(), max(rank, 0)));
  }
}

/** The front row after the entry of `symbol`, which is its rank + 1, has moved to lane 0. */
export function promoteSymbol(front: v128, symbol: i32): v128 {
  return i8x16.swizzle(front, v128.load(<usize>(symbol << 4), SHUFFLES));
}

/** `row` moved up one lane, with the last lane of `before` in lane 0. */
export function shifted(before: v128, row: v128): v128 {
  // prettier-ignore
  return i8x16.shuffle(before, row, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
}

/**
 * Shifts the list up to a byte that is not in the front row, and returns the rank that it had. One
 * loop both searches and shifts, as its end is mispredicted and binary data comes here often.
 */
export function shiftToByte(front: v128, copies: v128): i32 {
  let before = front;
  let address = listAddress() + FRONT;
  let row = v128.load(address);
  let hits = i8x16.bitmask(i8x16.eq(row, copies));
  while (hits == 0) {
    v128.store(address, shifted(before, row));
    before = row;
    address += 16;
    row = v128.load(address);
    hits = i8x16.bitmask(i8x16.eq(row, copies));
  }
  const stays = i8x16.gt_s(byteLanes(), i8x16.splat(<i8>ctz(hits)));
  v128.store(address, v128.bitselect(row, shifted(before, row), stays));
  return <i32>(address - listAddress()) + ctz(hits);
}
