// A short cut for naming the stretches of a text of bytes. Most stretches repeat, so they are
// collected in a dictionary, and only that is sorted. The cache that finds repeats may forget:
// a stretch entered twice still gets one name. So the time stays linear on any input.
import { SLICE, byteAt, byteLanes, clearInts, intAddress, intAt, setByte, setInt } from '../memory';
import { addBit, bitsetSize, hasBit, nextBit, nextInEither, resetToEndMark } from './bitset';
import { nameOfValley, nameStretches } from './naming';
import { sameBytes } from './symbols';
import { markValleys } from './valleys';

/** Follows each entry. A valley is below it, so entries keep their valleys in the dictionary. */
const SEPARATOR: i32 = 0xff;
const MIN_VALLEYS: i32 = 4096;
const MAX_CACHE_BITS: i32 = 20;
const BOUNDS = memory.data(4 * (2 * 256 + 1), 16);

let dictionary: usize = 0;
let dictionarySize: i32 = 0;
let cache: usize = 0;
let cacheShift: i32 = 0;
let factorStart: i32 = 0;

/**
 * Writes the names to `rows[count..2 * count)` and returns a bound on them, or 0 if the
 * dictionary outgrows `count` bytes. `spare` must have room for 3 * `count` + 4,096 bytes.
 */
export function nameThroughDictionary(
  text: usize,
  starts: usize,
  valleys: usize,
  count: i32,
  rows: usize,
  spare: usize,
): i32 {
  if (count < MIN_VALLEYS) return 0;
  const cacheBits = min(30 - clz(count), MAX_CACHE_BITS);
  cache = rows;
  cacheShift = 64 - cacheBits;
  clearInts(cache, 0, 1 << cacheBits);
  dictionary = spare;
  dictionarySize = 0;

  const names = intAddress(rows, count);
  let valley = 0;
  factorStart = 0;
  for (let from = 0; from < count; from += SLICE) {
    const size = min(SLICE, count - from);
    valley = collectSlice(text, starts, valleys, valley, intAddress(names, from), size, count);
    if (valley < 0) return 0;
  }

  // The dictionary is sorted as one cyclic word.
  const wordStart = (dictionary + <usize>dictionarySize + 128) & ~15;
  const entryValleys = wordStart + bitsetSize(dictionarySize);
  resetToEndMark(wordStart, dictionarySize);
  addBit(wordStart, 0);
  const entries = markValleys<u8>(dictionary, dictionarySize, entryValleys);
  const alphabet = nameStretches<u8>(
    dictionary,
    dictionarySize,
    256,
    wordStart,
    entryValleys,
    entries,
    rows,
    BOUNDS,
  );
  for (let from = 0; from < count; from += SLICE) {
    renameSlice(names, rows, entries, from, min(from + SLICE, count));
  }
  return alphabet;
}

/** Records the dictionary offsets of `size` stretches. Returns where the last one ends, or -1. */
function collectSlice(
  text: usize,
  starts: usize,
  valleys: usize,
  valley: i32,
  offsets: usize,
  size: i32,
  capacity: i32,
): i32 {
  for (let i = 0; i < size; i++) {
    if (!hasBit(valleys, valley)) {
      valley = nextBit(valleys, valley);
      factorStart = valley;
    }
    const end = nextInEither(starts, valleys, valley);
    const stretch = text + <usize>valley;
    const length = end - valley;
    if (dictionarySize + length + 2 > capacity) return -1;
    if (hasBit(starts, end)) {
      setInt(offsets, i, append(stretch, length, byteAt(text, factorStart)));
      factorStart = end;
    } else {
      setInt(offsets, i, findOrAppend(stretch, length));
    }
    valley = end;
  }
  return valley;
}

function findOrAppend(stretch: usize, length: i32): i32 {
  const inside = i8x16.le_s(byteLanes(), i8x16.splat(<i8>min(length, 15)));
  const head = v128.and(v128.load(stretch), inside);
  const mixed = <u64>i64x2.extract_lane(head, 0) + <u64>i64x2.extract_lane(head, 1) * 0x2545f491;
  const slot = <i32>(((mixed + <u64>length) * 0x9e3779b97f4a7c15) >> cacheShift);
  // Slots hold an entry's end, so 0 is an empty one.
  const known = intAt(cache, slot) - length - 1;
  if (known >= 0 && isEntry(known, stretch, length)) return known;
  const offset = append(stretch, length, byteAt(stretch, length));
  setInt(cache, slot, offset + length + 1);
  return offset;
}

// A longer entry can end in the same bytes. They are a stretch of their own only after a fall.
function isEntry(offset: i32, stretch: usize, length: i32): bool {
  return (
    sameBytes(dictionary + <usize>offset, stretch, length + 1) &&
    (offset == 0 || byteAt(dictionary, offset - 1) > byteAt(stretch, 0))
  );
}

function append(stretch: usize, length: i32, closingValley: i32): i32 {
  const offset = dictionarySize;
  for (let done = 0; done < length; done += 16) {
    v128.store(dictionary + <usize>(offset + done), v128.load(stretch + <usize>done));
  }
  setByte(dictionary, offset + length, closingValley);
  setByte(dictionary, offset + length + 1, SEPARATOR);
  dictionarySize = offset + length + 2;
  return offset;
}

function renameSlice(names: usize, rows: usize, entries: i32, from: i32, to: i32): void {
  for (let i = from; i < to; i++) setInt(names, i, nameOfValley(rows, entries, intAt(names, i)));
}
