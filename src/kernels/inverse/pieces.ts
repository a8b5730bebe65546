// Following links is bound by memory latency, so many cursors follow them at once. Evenly spaced
// rows each start a piece, and a cursor reads from one until it meets another. Bytes come out last
// first, so each cursor fills a lane of its own backwards.
import { FLAG, follow, linkAt, markVisited, setLink } from './links';

/** Rows between starts: a prime, so that few periods in the data can avoid them. */
const SPACING: i32 = 1021;
const MAX_CURSORS: i32 = 128;
/** The size of a lane: an odd number of cache lines, so that the lanes share no cache set. */
const ROUNDS: i32 = 1088;
const ROUNDS_PER_SLICE: i32 = 64;
/** What the lanes take beyond the bytes in them: each cursor leaves its last one part empty. */
export const LANES_SLACK: usize = MAX_CURSORS * ROUNDS;

/** The bytes `[low, high)`, which were read from `high` down. Those of the starts come first. */
@unmanaged
export class Piece {
  low: usize;
  high: usize;
  /** The piece that is read after this one. */
  next: i32;
  /** Its least row, unless the same cursor has met a lesser one since it last took a start. */
  leastRow: i32;
  /** The value of `low` on reaching that row. */
  leastAt: usize;
  joined: bool;
}

@unmanaged
class Cursor {
  row: i32;
  /** The row's link, which is loaded a round ahead. */
  link: i32;
  leastRow: i32;
  lane: usize;
  piece: Piece;
}

const PIECE_SIZE: usize = 32;
const CURSOR_SIZE: usize = 32;
const CURSORS = memory.data(MAX_CURSORS * i32(CURSOR_SIZE), 64);

let pieces: usize = 0;
let pieceCount: i32 = 0;
let cursorsEnd: usize = 0;
let nextStart: i32 = 0;
let rowCount: i32 = 0;

export function pieceAt(index: i32): Piece {
  return changetype<Piece>(pieces + usize(index) * PIECE_SIZE);
}

export function pieceStartingAt(row: i32): i32 {
  return row / SPACING;
}

/** There is a piece for each start and for each lane. */
export function piecesSize(length: i32): usize {
  return usize(length / SPACING + length / ROUNDS + MAX_CURSORS + 2) * PIECE_SIZE;
}

/**
 * Reads every cycle that holds a start, `firstRow` among them, into the memory from `lanes` on.
 * Returns the number of starts. If it `traces`, it marks the rows and finds the least ones.
 */
export function readPieces(
  links: usize,
  bases: usize,
  length: i32,
  firstRow: i32,
  traces: bool,
  lanes: usize,
  table: usize,
): i32 {
  pieces = table;
  rowCount = length;
  nextStart = firstRow % SPACING;
  const startCount = flagStartsSlice(links);
  pieceCount = startCount;
  cursorsEnd = CURSORS + usize(min(startCount, MAX_CURSORS)) * CURSOR_SIZE;
  for (let at = CURSORS; at < cursorsEnd; at += CURSOR_SIZE, lanes += ROUNDS) {
    cursorAt(at).lane = lanes;
    takeStart(cursorAt(at), links, ROUNDS);
  }
  while (cursorsEnd > CURSORS) {
    for (let left = ROUNDS; left > 0; left -= ROUNDS_PER_SLICE) {
      roundsSlice(links, bases, left, traces);
    }
    lanes = newLanesSlice(lanes);
  }
  return startCount;
}

function cursorAt(address: usize): Cursor {
  return changetype<Cursor>(address);
}

function flagStartsSlice(links: usize): i32 {
  let count = 0;
  for (let row = nextStart; row < rowCount; row += SPACING, count++) {
    setLink(links, row, linkAt(links, row) | FLAG);
  }
  return count;
}

// In these functions, `left` is the room that remains in every lane.

function openPiece(cursor: Cursor, index: i32, left: i32): void {
  const piece = pieceAt(index);
  piece.high = cursor.lane + usize(left);
  piece.leastRow = i32.MAX_VALUE;
  piece.joined = false;
  cursor.piece = piece;
}

function closePiece(cursor: Cursor, next: i32, left: i32): void {
  cursor.piece.low = cursor.lane + usize(left);
  cursor.piece.next = next;
}

function takeStart(cursor: Cursor, links: usize, left: i32): void {
  openPiece(cursor, pieceStartingAt(nextStart), left);
  cursor.row = nextStart;
  cursor.link = linkAt(links, nextStart);
  cursor.leastRow = i32.MAX_VALUE;
  nextStart += SPACING;
}

function newLanesSlice(lanes: usize): usize {
  for (let at = CURSORS; at < cursorsEnd; at += CURSOR_SIZE, lanes += ROUNDS) {
    closePiece(cursorAt(at), pieceCount, 0);
    cursorAt(at).lane = lanes;
    openPiece(cursorAt(at), pieceCount++, ROUNDS);
  }
  return lanes;
}

function roundsSlice(links: usize, bases: usize, left: i32, traces: bool): void {
  for (const stop = left - ROUNDS_PER_SLICE; left > stop && cursorsEnd > CURSORS;) {
    const end = cursorsEnd;
    left--;
    for (let at = CURSORS; at < end; at += CURSOR_SIZE) {
      step(cursorAt(at), links, bases, left, traces);
    }
    // A loop of loads alone gets the most cache misses under way at once.
    let flags = 0;
    for (let at = CURSORS; at < end; at += CURSOR_SIZE) {
      flags |= cursorAt(at).link = linkAt(links, cursorAt(at).row);
    }
    if (flags & FLAG) meetStartsSlice(links, left);
  }
}

function step(cursor: Cursor, links: usize, bases: usize, left: i32, traces: bool): void {
  const row = cursor.row;
  const link = cursor.link;
  const write = cursor.lane + usize(left);
  store<u8>(write, link);
  cursor.row = follow(bases, row, link);
  if (!traces) return;
  markVisited(links, row);
  if (row < cursor.leastRow) {
    cursor.leastRow = row;
    cursor.piece.leastRow = row;
    cursor.piece.leastAt = write + 1;
  }
}

/** A cursor that has met a start takes another, or else gives its place to the last cursor. */
function meetStartsSlice(links: usize, left: i32): void {
  for (let at = cursorsEnd - CURSOR_SIZE; at + CURSOR_SIZE > CURSORS; at -= CURSOR_SIZE) {
    const cursor = cursorAt(at);
    if (!(cursor.link & FLAG)) continue;
    closePiece(cursor, pieceStartingAt(cursor.row), left);
    if (nextStart < rowCount) takeStart(cursor, links, left);
    else memory.copy(at, (cursorsEnd -= CURSOR_SIZE), CURSOR_SIZE);
  }
}
