// The permutation that the inverse follows (the paper's Match): a row links to the row of the
// rotation that starts one byte earlier.
//
// A link takes three bytes: the row's last byte, the number of equal ones before it in its band of
// rows, and a flag. A small table has the row to which the first of them links. So a step costs one
// cache miss however long the text is, and little fresh memory is touched.
import { byteAt, intAddress, intAt, postAdd, setByte, setInt } from '../memory';

const BAND_BITS: i32 = 15;
const BAND: i32 = 1 << BAND_BITS;
const RANK_SHIFT: i32 = 8;
export const LINK_SIZE: i32 = 3;
export const LINK_MASK: i32 = (1 << (8 * LINK_SIZE)) - 1;
/** Clear in a new link. */
export const FLAG: i32 = BAND << RANK_SHIFT;

export function basesSize(length: i32): usize {
  return usize((length >> BAND_BITS) + 1) << 10;
}

export function linkAddress(links: usize, row: i32): usize {
  return links + usize(LINK_SIZE * row);
}

/** The bits above `LINK_MASK` belong to the next link. */
export function linkAt(links: usize, row: i32): i32 {
  return load<i32>(linkAddress(links, row));
}

export function setLink(links: usize, row: i32, link: i32): void {
  store<u16>(linkAddress(links, row), link);
  store<u8>(linkAddress(links, row), link >> 16, 2);
}

/** Sets all the bits of a link's last byte, and so its flag. */
export function markVisited(links: usize, row: i32): void {
  store<u8>(linkAddress(links, row), 0xff, 2);
}

export function isVisited(link: i32): bool {
  return u8(link >> 16) == 0xff;
}

/** Passes over visited rows, five at a time, and so may stop before the last of them. */
export function skipVisited(links: usize, row: i32, to: i32): i32 {
  const lastBytes = 0b100100100100100;
  for (; row + 5 < to; row += 5) {
    const areFull = i8x16.eq(v128.load(linkAddress(links, row)), i8x16.splat(-1));
    if ((i8x16.bitmask(areFull) & lastBytes) != lastBytes) break;
  }
  return row;
}

export function follow(bases: usize, row: i32, link: i32): i32 {
  return intAt(tableFor(bases, row), link & 0xff) + ((link >> RANK_SHIFT) & (BAND - 1));
}

function tableFor(bases: usize, row: i32): usize {
  return intAddress(bases, (row >> BAND_BITS) << 8);
}

// At first, each band's table holds the next link for each byte.
export function buildLinks(column: usize, length: i32, links: usize, bases: usize): void {
  const end = bases + basesSize(length);
  for (let table = bases; table < end; table += 1024) resetSlice(table);
  let row = 0;
  for (; row + 4 * BAND <= length; row += 4 * BAND) {
    for (let from = row; from < row + BAND; from += BAND >> 3) {
      fourBandsSlice(column + usize(from), linkAddress(links, from), tableFor(bases, row));
    }
    // Storing the last link of a band has spoilt the first of the next.
    for (let first = row + BAND; first < row + 4 * BAND; first += BAND) {
      setByte(links, LINK_SIZE * first, byteAt(column, first));
    }
  }
  for (; row < length; row += BAND >> 3) {
    const size = min(BAND >> 3, length - row);
    oneBandSlice(column + usize(row), size, linkAddress(links, row), tableFor(bases, row));
  }
  for (let byte = 0, base = 0; byte < 256; byte += 16) base = basesSlice(bases, end, byte, base);
}

function resetSlice(table: usize): void {
  for (let byte = 0; byte < 256; byte += 4) {
    v128.store(intAddress(table, byte), i32x4.add(i32x4.splat(byte), i32x4(0, 1, 2, 3)));
  }
}

function addLink(byte: usize, link: usize, table: usize, band: i32): void {
  const next = postAdd(table + usize(band << 10), byteAt(byte, band * BAND), 1 << RANK_SHIFT);
  store<i32>(linkAddress(link, band * BAND), next);
}

// A column is mostly runs, and a run would wait on one counter. So four bands are read in step.
function fourBandsSlice(byte: usize, link: usize, table: usize): void {
  for (const end = byte + (BAND >> 3); byte < end; byte++, link += LINK_SIZE) {
    addLink(byte, link, table, 0);
    addLink(byte, link, table, 1);
    addLink(byte, link, table, 2);
    addLink(byte, link, table, 3);
  }
}

function oneBandSlice(byte: usize, size: i32, link: usize, table: usize): void {
  for (const end = byte + usize(size); byte < end; byte++, link += LINK_SIZE) {
    addLink(byte, link, table, 0);
  }
}

/** Turns the counts of 16 bytes into bases, from `base` on, and returns the next. */
function basesSlice(bases: usize, end: usize, first: i32, base: i32): i32 {
  for (let byte = first; byte < first + 16; byte++) {
    for (let table = bases; table < end; table += 1024) {
      const count = intAt(table, byte) >> RANK_SHIFT;
      setInt(table, byte, base);
      base += count;
    }
  }
  return base;
}
