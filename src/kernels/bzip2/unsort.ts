// The inverse sort for columns that bzip2 can hold. As in ../inverse, many cursors read pieces of
// the text at once, last byte first. But here a row's number and its byte fit in one link, and only
// one cycle is wanted, so a step is little more than a load and a store.
import { SLICE, byteAt, intAt, postAdd, setByte, setInt } from '../memory';

/** A link is its row's byte, under how many equal bytes come before it. This flags a start. */
const START: i32 = 1 << 31;
/** Rows between starts: a prime, so that few periods in the data can avoid them. */
const SPACING: i32 = 1021;
const LANES: i32 = 32;
/** The cursors take this many steps into one slab of memory, each in a lane of its own. */
const ROUNDS: i32 = 1056;

const FIRST_ROWS = memory.data(4 * 256, 16);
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

function buildLinks(column: usize, length: i32, links: usize): void {
  // Until the rows are counted, this holds the next link of each byte.
  for (let byte = 0; byte < 256; byte++) setInt(FIRST_ROWS, byte, byte);
  for (let from = 0; from < length; from += SLICE) {
    linkSlice(column, links, from, min(from + SLICE, length));
  }
  for (let byte = 0, row = 0; byte < 256; byte++) {
    const count = intAt(FIRST_ROWS, byte) >> 8;
    setInt(FIRST_ROWS, byte, row);
    row += count;
  }
}

function linkSlice(column: usize, links: usize, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    setInt(links, row, postAdd(FIRST_ROWS, byteAt(column, row), 1 << 8));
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
  for (let round = ROUNDS - 1; round >= 0; round--) {
    let write = slab + <usize>round;
    for (let lane = 0; lane < lanes; lane++, write += ROUNDS) {
      let link = intAt(links, intAt(ROWS, lane));
      if (link < 0) link = intAt(links, takeStart(lane, write + 1)) & ~START;
      setByte(write, 0, link);
      setInt(ROWS, lane, intAt(FIRST_ROWS, link & 0xff) + (link >> 8));
    }
  }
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
