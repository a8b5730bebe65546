// The inverse sort for columns that bzip2 can hold. As in ../inverse, many cursors read pieces of
// the text at once, last byte first. But here a row's number and its byte fit in one link, and only
// one cycle is wanted, so a step is little more than a load and a store.
import { SLICE, byteAt, clearInts, intAt, postAdd, setByte, setInt } from '../memory';

/** A link is the row that starts one byte earlier, above that byte. This bit flags a start. */
const START: i32 = 1 << 31;
/** Rows between starts: a prime, so that few periods in the data can avoid them. */
const SPACING: i32 = 1021;
const LANES: i32 = 16;
/** The cursors take this many steps into one slab of memory, each in a lane of its own. */
const ROUNDS: i32 = 1056;

const COUNTERS = memory.data(4 * 4 * 256, 16);
const ROWS = memory.data(4 * LANES, 16);
const OPEN_PIECES = memory.data(4 * LANES, 16);

/** The bytes `[low, high)`. The first pieces are those of the starts, in order. */
@unmanaged
class Piece {
  low: usize;
  high: usize;
  /** The piece that comes before this one in the text. */
  next: i32;
}

const PIECE_SIZE: i32 = 12;
/** Enough for 900,000 rows: one for each start, and one for each lane of each slab. */
const PIECES = memory.data(4096 * PIECE_SIZE, 16);

let pieceCount: i32 = 0;
let nextStart: i32 = 0;
/** The row past the last, which links to itself. Cursors with nothing left to do wait there. */
let idleRow: i32 = 0;

function pieceAt(index: i32): Piece {
  return changetype<Piece>(PIECES + <usize>(index * PIECE_SIZE));
}

/** Works in place. `index` is less than `length`; `scratch` takes 5 * `length` + 65,536 bytes. */
export function unsortColumn(column: usize, length: i32, index: i32, scratch: usize): void {
  const links = scratch;
  buildLinks(column, length, links);
  idleRow = length;
  setInt(links, idleRow, idleRow << 8);
  nextStart = index % SPACING;
  pieceCount = 0;
  for (let row = nextStart; row < length; row += SPACING, pieceCount++) {
    setInt(links, row, intAt(links, row) | START);
  }
  readPieces(links, links + <usize>(4 * (length + 16)));

  // A periodic text has one cycle for each repeat. Whatever the column, bzip2 goes round and round.
  const end = column + <usize>length;
  const cycle = joinSlice(index / SPACING, end);
  let size = <i32>(end - cycle);
  if (size < length) memory.copy(column, cycle, size);
  for (; size < length; size *= 2) {
    memory.copy(column + <usize>size, column, min(size, length - size));
  }
}

// The column is mostly runs, and a run would wait on one counter. So its four quarters are read in
// step, each with counters of its own; the rows left over belong to the last.
function buildLinks(column: usize, length: i32, links: usize): void {
  const quarter = length >> 2;
  clearInts(COUNTERS, 0, 4 * 256);
  for (let from = 0; from < quarter; from += SLICE) {
    countSlice(column, quarter, from, min(from + SLICE, quarter));
  }
  for (let row = 4 * quarter; row < length; row++) advance(column, row, 3);
  for (let byte = 0, link = 0; byte < 256; byte++, link++) {
    for (let part = 0; part < 4; part++) {
      const rows = intAt(COUNTERS, 256 * part + byte);
      setInt(COUNTERS, 256 * part + byte, link);
      link += rows;
    }
  }
  for (let from = 0; from < quarter; from += SLICE) {
    linkSlice(column, links, quarter, from, min(from + SLICE, quarter));
  }
  for (let row = 4 * quarter; row < length; row++) setInt(links, row, advance(column, row, 3));
}

function advance(column: usize, row: i32, part: i32): i32 {
  return postAdd(COUNTERS + <usize>(1024 * part), byteAt(column, row), 1 << 8);
}

function countSlice(column: usize, quarter: i32, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    advance(column, row, 0);
    advance(column, row + quarter, 1);
    advance(column, row + 2 * quarter, 2);
    advance(column, row + 3 * quarter, 3);
  }
}

function linkSlice(column: usize, links: usize, quarter: i32, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    setInt(links, row, advance(column, row, 0));
    setInt(links, row + quarter, advance(column, row + quarter, 1));
    setInt(links, row + 2 * quarter, advance(column, row + 2 * quarter, 2));
    setInt(links, row + 3 * quarter, advance(column, row + 3 * quarter, 3));
  }
}

function readPieces(links: usize, slab: usize): void {
  let lanes = min(LANES, pieceCount);
  // Each cursor begins by meeting a start, with a piece that nothing refers to.
  for (let lane = 0; lane < lanes; lane++) {
    setInt(ROWS, lane, nextStart);
    setInt(OPEN_PIECES, lane, pieceCount);
  }
  pieceCount++;
  while (lanes > 0) {
    slabSlice(links, slab, lanes);
    const nextSlab = slab + <usize>(lanes * ROUNDS);
    let kept = 0;
    for (let lane = 0; lane < lanes; lane++) {
      if (intAt(ROWS, lane) == idleRow) continue;
      closePiece(lane, slab + <usize>(lane * ROUNDS), pieceCount);
      setInt(ROWS, kept, intAt(ROWS, lane));
      openPiece(kept, nextSlab + <usize>((kept + 1) * ROUNDS), pieceCount++);
      kept++;
    }
    lanes = kept;
    slab = nextSlab;
  }
}

function openPiece(lane: i32, high: usize, piece: i32): void {
  pieceAt(piece).high = high;
  setInt(OPEN_PIECES, lane, piece);
}

function closePiece(lane: i32, low: usize, next: i32): void {
  const piece = pieceAt(intAt(OPEN_PIECES, lane));
  piece.low = low;
  piece.next = next;
}

function slabSlice(links: usize, slab: usize, lanes: i32): void {
  for (let write = slab + ROUNDS - 1; write >= slab; write--) {
    if (lanes < LANES) {
      for (let lane = 0; lane < lanes; lane++) step(links, write, lane);
      continue;
    }
    // Written out, each lane's addresses are constants.
    eightSteps(links, write, 0);
    eightSteps(links, write, 8);
  }
}

function eightSteps(links: usize, write: usize, lane: i32): void {
  step(links, write, lane);
  step(links, write, lane + 1);
  step(links, write, lane + 2);
  step(links, write, lane + 3);
  step(links, write, lane + 4);
  step(links, write, lane + 5);
  step(links, write, lane + 6);
  step(links, write, lane + 7);
}

function step(links: usize, write: usize, lane: i32): void {
  let link = intAt(links, intAt(ROWS, lane));
  if (link < 0) link = intAt(links, takeStart(lane, write + <usize>(lane * ROUNDS) + 1)) & ~START;
  setByte(write, lane * ROUNDS, link);
  setInt(ROWS, lane, link >> 8);
}

/** Ends the piece of a cursor that has met a start, and returns the row at which it goes on. */
function takeStart(lane: i32, address: usize): i32 {
  closePiece(lane, address, intAt(ROWS, lane) / SPACING);
  if (nextStart >= idleRow) return idleRow;
  openPiece(lane, address, nextStart / SPACING);
  nextStart += SPACING;
  return nextStart - SPACING;
}

/** Writes the cycle of piece `first` before `end`, and returns where it begins. */
function joinSlice(first: i32, end: usize): usize {
  let index = first;
  do {
    const piece = pieceAt(index);
    const size = piece.high - piece.low;
    for (let done: usize = 0; done < size; done += 16) {
      v128.store(end - 16 - done, v128.load(piece.high - 16 - done));
    }
    end -= size;
    index = piece.next;
  } while (index != first);
  return end;
}
