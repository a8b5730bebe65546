// The inverse transforms: joins the pieces into cycles and writes those out. Each returns the
// address of the text, and takes the memory of the column and as much after it as
// `inverseScratchSize` in src/stages/sorting.ts says. The lanes replace the column, and the text
// replaces the links.
import { SLICE, intAt, setInt } from '../memory';
import { FLAG, LINK_MASK, basesSize, buildLinks, follow, isVisited } from './links';
import { linkAddress, linkAt, markVisited, setLink, skipVisited } from './links';
import { LANES_SLACK, pieceAt, pieceStartingAt, piecesSize, readPieces } from './pieces';

let links: usize = 0;
let bases: usize = 0;
let pieces: usize = 0;
/** The cycles that hold no start are read into the memory from here to the links. */
let looseFrom: usize = 0;
/** The loose rows and the cycles of pieces that are still to be met. */
let unmet: i32 = 0;
/** For each cycle of pieces in turn: the piece with its least row, and `looseFrom` at the time. */
let metEnd: usize = 0;

function prepare(column: usize, length: i32): void {
  links = column + usize(length) + LANES_SLACK;
  bases = (linkAddress(links, length) + 16) & ~15;
  pieces = bases + basesSize(length);
  buildLinks(column, length, links, bases);
}

/** Each cycle, read from its least row, is a Lyndon factor; the first cycle is the last factor. */
export function inverseBwts(column: usize, length: i32): usize {
  prepare(column, length);
  const startCount = readPieces(links, bases, length, 0, true, column, pieces);
  unmet = length;
  for (let index = 0; index < startCount; index++) {
    if (!pieceAt(index).joined) flagLeastRowSlice(index);
  }
  const met = pieces + piecesSize(length);
  let looseTo = links;
  looseFrom = looseTo;
  metEnd = met;
  for (let from = 0; unmet > 0; from += SLICE) cyclesSlice(from, min(from + SLICE, length));

  let filled = links + usize(length);
  for (let entry = met; entry < metEnd; entry += 8) {
    filled = prependSlice(filled, intAt(entry, 1), looseTo);
    looseTo = intAt(entry, 1);
    filled = prependCycle(filled, intAt(entry, 0), pieceAt(intAt(entry, 0)).leastAt);
  }
  return prependSlice(filled, looseFrom, looseTo);
}

/** `index` must be less than `length`. */
export function inverseBwt(column: usize, length: i32, index: i32): usize {
  prepare(column, length);
  readPieces(links, bases, length, index, false, column, pieces);
  const first = pieceStartingAt(index);
  const end = links + usize(length);
  const text = prependCycle(end, first, pieceAt(first).high);
  // A periodic text has one cycle for each repeat. Whatever the column, bzip2 goes round and round.
  for (let size = i32(end - text); size < length; size *= 2) {
    memory.copy(text + usize(size), text, min(size, length - size));
  }
  return text;
}

/** Replaces the link of a cycle's least row by the number of its piece, under the flag. */
function flagLeastRowSlice(first: i32): void {
  let least = first;
  for (let index = first; !pieceAt(index).joined; index = pieceAt(index).next) {
    const piece = pieceAt(index);
    piece.joined = true;
    unmet -= i32(piece.high - piece.low);
    if (piece.leastRow < pieceAt(least).leastRow) least = index;
  }
  unmet++;
  setLink(links, pieceAt(least).leastRow, FLAG | least);
}

// Every cycle with a row before `from` has been met.
function cyclesSlice(from: i32, to: i32): void {
  let write = looseFrom;
  for (let first = from; first < to; first++) {
    let link = linkAt(links, first);
    if (isVisited(link)) {
      first = skipVisited(links, first + 1, to) - 1;
    } else if (link & FLAG) {
      setInt(metEnd, 0, (link & LINK_MASK) ^ FLAG);
      setInt(metEnd, 1, i32(write));
      metEnd += 8;
      unmet--;
    } else {
      store<u8>(--write, link);
      for (let row = follow(bases, first, link); row != first; row = follow(bases, row, link)) {
        link = linkAt(links, row);
        markVisited(links, row);
        store<u8>(--write, link);
      }
    }
  }
  unmet -= i32(looseFrom - write);
  looseFrom = write;
}

/** Writes the cycle that is read from address `start` of piece `first`. */
function prependCycle(filled: usize, first: i32, start: usize): usize {
  filled = prependSlice(filled, pieceAt(first).low, start);
  for (let index = pieceAt(first).next; index != first; index = pieceAt(index).next) {
    filled = prependSlice(filled, pieceAt(index).low, pieceAt(index).high);
  }
  return prependSlice(filled, start, pieceAt(first).high);
}

/** Copies `[low, high)` to just before `filled`, and returns where it begins. */
function prependSlice(filled: usize, low: usize, high: usize): usize {
  memory.copy(filled - (high - low), low, high - low);
  return filled - (high - low);
}
