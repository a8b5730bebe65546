// The inverse transforms, in place: joins the pieces into cycles and writes those out.
// `scratch` is as large as `inverseScratchSize` in src/stages/sorting.ts says.
import { SLICE, intAddress, intAt, setByte, setInt } from '../memory';
import { buildLinks, firstByteOf, guideShiftFor } from './links';
import { VISITED, pieceAt, pieceStartingAt, readPieces } from './pieces';

/** Flags the least row of a cycle that is in pieces; the other bits number its piece. */
const IN_PIECES: i32 = 1 << 30;

/** The text is complete from here to its end. */
let filledFrom: i32 = 0;

/** Each cycle, read from its least row, is a Lyndon factor; the first cycle is the last factor. */
export function inverseBwts(text: usize, length: i32, scratch: usize): void {
  if (length == 0) return;
  const links = scratch;
  buildLinks(text, length, links);
  const count = readPieces(links, length, 0, intAddress(links, length));
  for (let index = 0; index < count; index++) {
    if (!pieceAt(index).joined) flagLeastRow(links, index);
  }
  filledFrom = length;
  for (let from = 0; filledFrom > 0; from += SLICE) {
    cyclesSlice(text, links, guideShiftFor(length), from, min(from + SLICE, length));
  }
}

/** `index` must be less than `length`. */
export function inverseBwt(text: usize, length: i32, index: i32, scratch: usize): void {
  const links = scratch;
  buildLinks(text, length, links);
  readPieces(links, length, index, intAddress(links, length));
  filledFrom = length;
  const first = pieceStartingAt(index);
  prependCycle(text, first, pieceAt(first).high);
  // A periodic text has one cycle for each repeat of its period.
  while (filledFrom > 0) {
    const size = min(filledFrom, length - filledFrom);
    prepend(text, text + <usize>(length - size), text + <usize>length);
  }
}

function flagLeastRow(links: usize, first: i32): void {
  let least = first;
  for (let index = first; !pieceAt(index).joined; index = pieceAt(index).next) {
    pieceAt(index).joined = true;
    if (pieceAt(index).leastRow < pieceAt(least).leastRow) least = index;
  }
  setInt(links, pieceAt(least).leastRow, IN_PIECES | least);
}

// Every cycle with a row before `from` has been written.
function cyclesSlice(text: usize, links: usize, guideShift: i32, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    while (row + 4 < to && i32x4.bitmask(v128.load(intAddress(links, row))) == 0b1111) row += 4;
    let link = intAt(links, row);
    if (link == VISITED) continue;
    if (link & IN_PIECES) {
      const first = link ^ IN_PIECES;
      prependCycle(text, first, pieceAt(first).leastAt);
      continue;
    }
    let position = filledFrom;
    while (true) {
      setByte(text, --position, firstByteOf(link, guideShift));
      if (link == row) break;
      const next = intAt(links, link);
      setInt(links, link, VISITED);
      link = next;
    }
    filledFrom = position;
  }
}

/** Writes the cycle that is read from address `start` of piece `first`. */
function prependCycle(text: usize, first: i32, start: usize): void {
  prepend(text, pieceAt(first).low, start);
  for (let index = pieceAt(first).next; index != first; index = pieceAt(index).next) {
    prepend(text, pieceAt(index).low, pieceAt(index).high);
  }
  prepend(text, start, pieceAt(first).high);
}

function prepend(text: usize, low: usize, high: usize): void {
  filledFrom -= <i32>(high - low);
  memory.copy(text + <usize>filledFrom, low, high - low);
}
