// Following links is bound by memory latency, so many cursors follow them at once. One row in
// every 1,024 starts a piece, and a cursor reads from there until it meets another such row.
// Bytes come out last first, so each cursor fills its own lane of a buffer backwards.
import { intAt, setInt } from '../memory';
import { firstByteOf, guideShiftFor } from './links';

const SPACING_BITS: i32 = 10;
const SPACING_MASK: i32 = (1 << SPACING_BITS) - 1;
const LANES: i32 = 32;
const ROUNDS_PER_SLICE: i32 = 512;

/** Replaces a link that has been followed. */
export const VISITED: i32 = -1;

/** The bytes of a piece are `[low, high)`; it was read from `high` down. */
@unmanaged
export class Piece {
  low: usize;
  high: usize;
  /** The piece that is read after this one. */
  next: i32;
  leastRow: i32;
  /** The value of `low` on reaching the least row. */
  leastAt: usize;
  joined: bool;
}

@unmanaged
class Cursor {
  row: i32;
  leastRow: i32;
  write: usize;
  piece: Piece;
}

const PIECE_SIZE: usize = 32;
const CURSOR_SIZE: usize = 16;
const CURSORS = memory.data(LANES * 16, 16);
const TOUCHED = memory.data(4, 4);

let pieces: usize = 0;
let phase: i32 = 0;
let startCount: i32 = 0;
let startsTaken: i32 = 0;
let activeLanes: i32 = 0;

export function pieceAt(index: i32): Piece {
  return changetype<Piece>(pieces + <usize>index * PIECE_SIZE);
}

export function pieceStartingAt(row: i32): i32 {
  return row >> SPACING_BITS;
}

// The offset varies from one start to the next, so that no period in the data can avoid them all.
function offsetMix(row: i32): i32 {
  return (row ^ (row >> SPACING_BITS)) & SPACING_MASK;
}

function startRow(index: i32): i32 {
  return (index << SPACING_BITS) | ((index ^ phase) & SPACING_MASK);
}

function cursorAt(lane: i32): Cursor {
  return changetype<Cursor>(CURSORS + <usize>lane * CURSOR_SIZE);
}

/**
 * Reads every cycle that holds a starting row, `firstRow` among them, and returns the number of
 * pieces. `scratch` needs room for 2 * `length` + `length` / 16 + 4,096 bytes, of which about
 * half is touched.
 */
export function readPieces(links: usize, length: i32, firstRow: i32, scratch: usize): i32 {
  phase = offsetMix(firstRow);
  startCount = length >> SPACING_BITS;
  if (startRow(startCount) < length) startCount++;
  pieces = scratch;
  const guideShift = guideShiftFor(length);

  // While all lanes are at work they advance in step, so none takes more than its share.
  const lanes = min(LANES, startCount);
  let laneEnd = pieces + <usize>(startCount + LANES) * PIECE_SIZE;
  for (startsTaken = 0; startsTaken < lanes; startsTaken++) {
    laneEnd += <usize>(length / lanes + 1);
    const cursor = cursorAt(startsTaken);
    cursor.write = laneEnd;
    begin(cursor, startsTaken, startRow(startsTaken));
  }
  activeLanes = lanes;
  while (activeLanes == LANES) allLanesSlice(links, guideShift);

  // The pieces still open are finished one by one, as further pieces in a lane of their own.
  let count = startCount;
  let write = laneEnd + <usize>length;
  for (let lane = 0; lane < lanes; lane++) {
    const cursor = cursorAt(lane);
    if (cursor.row == VISITED) continue;
    finish(cursor, count);
    cursor.write = write;
    begin(cursor, count++, cursor.row);
    while (!oneLaneSlice(cursor, links, guideShift));
    write = cursor.write;
  }
  return count;
}

function begin(cursor: Cursor, index: i32, row: i32): void {
  const piece = pieceAt(index);
  piece.high = cursor.write;
  piece.joined = false;
  cursor.piece = piece;
  cursor.row = row;
  cursor.leastRow = i32.MAX_VALUE;
}

function finish(cursor: Cursor, next: i32): void {
  const piece = cursor.piece;
  piece.low = cursor.write;
  piece.leastRow = cursor.leastRow;
  piece.next = next;
}

/** Follows one link, and tells whether that ended the piece. */
function step(cursor: Cursor, links: usize, guideShift: i32, startMix: i32): bool {
  const row = cursor.row;
  const next = intAt(links, row);
  setInt(links, row, VISITED);
  const write = cursor.write;
  if (row < cursor.leastRow) {
    cursor.leastRow = row;
    cursor.piece.leastAt = write;
  }
  store<u8>(write - 1, firstByteOf(next, guideShift));
  cursor.write = write - 1;
  cursor.row = next;
  if (offsetMix(next) != startMix) return false;
  finish(cursor, pieceStartingAt(next));
  return true;
}

function allLanesSlice(links: usize, guideShift: i32): void {
  const startMix = phase;
  for (let round = 0; round < ROUNDS_PER_SLICE && activeLanes == LANES; round++) {
    // A loop of loads alone gets the most cache misses under way at once.
    let touched = 0;
    for (let lane = 0; lane < LANES; lane++) touched |= intAt(links, cursorAt(lane).row);
    store<i32>(TOUCHED, touched);
    for (let lane = 0; lane < LANES; lane++) {
      const cursor = cursorAt(lane);
      if (!step(cursor, links, guideShift, startMix)) continue;
      if (startsTaken < startCount) {
        begin(cursor, startsTaken, startRow(startsTaken));
        startsTaken++;
      } else {
        cursor.row = VISITED;
        activeLanes--;
      }
    }
  }
}

function oneLaneSlice(cursor: Cursor, links: usize, guideShift: i32): bool {
  for (let round = 0; round < ROUNDS_PER_SLICE * LANES; round++) {
    if (step(cursor, links, guideShift, phase)) return true;
  }
  return false;
}
