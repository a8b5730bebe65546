// From the last column of a sort to a block's bits.
import { byteAt, intAt, setInt, shortAt } from '../memory';
import { lastBits, mirror, origin, position, seek, startBits, storeBits, writeBits } from './bits';
import { SELECTORS, chooseTables, groupCount, lengthsOf, tableCount } from './choose-tables';
import { GROUP, MAX_CODE_LENGTH, MAX_TABLES, STRIDE } from './layout';
import { FIRST_ORDER, rankIn, withFirst } from './selectors';
import { IN_USE, symbolCount, toSymbols } from './symbols';

/** An entry is a code above these bits, and its length in them. */
const LENGTH_BITS: i32 = 6;
const LENGTH_MASK: i32 = (1 << LENGTH_BITS) - 1;
const CODES = memory.data(4 * MAX_TABLES * STRIDE, 16);
const GROUPS_PER_SLICE: i32 = 128;

/**
 * Codes from 1 to 900,000 bytes, after `start` zero bits, and returns the bit at which they end.
 * `room` is the size of `output`; `scratch` takes two bytes for each of `length` + 50 symbols.
 */
export function encodeColumn(
  column: usize,
  length: i32,
  start: i32,
  output: usize,
  room: i32,
  scratch: usize,
): i32 {
  chooseTables(scratch, toSymbols(column, length, scratch), symbolCount);
  startBits(output + <usize>room);
  for (let bit = 0; bit < start; bit++) writeBits(0, 1);
  writeBytesInUse();
  writeBits(tableCount, 3);
  writeBits(groupCount, 15);
  selectorsSlice();
  for (let table = 0; table < tableCount; table++) tableSlice(lengthsOf(table), codesOf(table));
  for (let from = 0; from < groupCount; from += GROUPS_PER_SLICE) {
    groupsSlice(scratch, from, min(from + GROUPS_PER_SLICE, groupCount));
  }
  const size = (position + 7) >> 3;
  mirror(origin - <usize>size, size, scratch);
  memory.copy(output, scratch, size);
  return position;
}

function codesOf(table: i32): usize {
  return CODES + <usize>(4 * table * STRIDE);
}

function usesRow(row: i32): bool {
  return v128.any_true(v128.load(IN_USE + 16 * row));
}

function writeBytesInUse(): void {
  for (let row = 0; row < 16; row++) writeBits(<u32>usesRow(row), 1);
  for (let byte = 0; byte < 256; byte++) {
    if (usesRow(byte >> 4)) writeBits(byteAt(IN_USE, byte), 1);
  }
}

function selectorsSlice(): void {
  let order = FIRST_ORDER;
  for (let group = 0; group < groupCount; group++) {
    const rank = rankIn(order, byteAt(SELECTORS, group));
    order = withFirst(order, rank);
    writeBits((2 << rank) - 2, rank + 1);
  }
}

/** Writes the lengths, each as steps from the one before, and gives out the codes. */
function tableSlice(lengths: usize, codes: usize): void {
  let current = byteAt(lengths, 0);
  writeBits(current, 5);
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    for (; current < byteAt(lengths, symbol); current++) writeBits(0b10, 2);
    for (; current > byteAt(lengths, symbol); current--) writeBits(0b11, 2);
    writeBits(0, 1);
  }
  for (let length = 1, code = 0; length <= MAX_CODE_LENGTH; length++, code <<= 1) {
    for (let symbol = 0; symbol < symbolCount; symbol++) {
      if (byteAt(lengths, symbol) == length)
        setInt(codes, symbol, (code++ << LENGTH_BITS) | length);
    }
  }
  // What fills the last group takes no bits.
  setInt(codes, symbolCount, 0);
}

function groupsSlice(symbols: usize, from: i32, to: i32): void {
  const mirrorEnd = origin;
  let at = position;
  let bits = lastBits;
  for (let group = from; group < to; group++) {
    const codes = codesOf(byteAt(SELECTORS, group));
    let pair = symbols + <usize>(2 * GROUP * group);
    for (const end = pair + 2 * GROUP; pair < end; pair += 4) {
      const first = <u64>(<u32>intAt(codes, shortAt(pair, 0)));
      const second = <u64>(<u32>intAt(codes, shortAt(pair, 1)));
      const length = (first + second) & LENGTH_MASK;
      bits = (bits << length) | ((first >> LENGTH_BITS) << second) | (second >> LENGTH_BITS);
      storeBits(mirrorEnd, at, at + <i32>length, bits);
      at += <i32>length;
    }
  }
  seek(at, bits);
}
