// Most stretches of a text of bytes repeat, so only the first of each is queued to be ordered.
// The cache that finds repeats may forget, and holds no long stretch. One that is queued twice
// still gets one name, so the time stays linear on any input.
import { SLICE, byteAt, clearInts, intAddress, postAdd, setInt } from '../../memory';
import { hasBit, nextBit, nextInEither, wordAt } from '../bitset';
import { itemAt } from './passes';
import { Kind, push, queueOf } from './queues';

/** A key is a stretch and the valley that closes it, filled up with 0xff, which no valley is. */
@unmanaged
class Slot {
  low: u64;
  high: u32;
  /** The complement of the stretch's number. */
  repeat: i32;
}

const KEY_SIZE: i32 = 12;
const SLOT_BITS: i32 = 4;
const MAX_CACHE_BITS: i32 = 16;
/** The filling for each length. That of `KEY_SIZE` covers the whole key, which no slot holds. */
const FILLINGS = memory.data((KEY_SIZE + 1) << SLOT_BITS, 16);

/** The positions in a batch. */
const BATCH: i32 = 2048;
/** The addresses of a batch's valleys, and the offsets in that list of those not in the cache. */
const VALLEYS = memory.data(4 * (BATCH / 2 + 1), 16);
const MISSES = memory.data(4 * (BATCH / 2 + 1), 16);

let cache: usize = 0;
let cacheShift: u64 = 0;
let collected: i32 = 0;
let factorStart: i32 = 0;
let factorEnd: i32 = 0;

/**
 * Gives each of the `count` stretches an entry: its item if it has been queued, or else the
 * complement of the number of an earlier one that equals it. Counts the valleys of each byte.
 * `spare` needs room for 4 * `count` + 64 bytes, or for 1 MiB if that is less.
 */
export function collectStretches(
  text: usize,
  starts: usize,
  valleys: usize,
  count: i32,
  entries: usize,
  valleyCounts: usize,
  spare: usize,
): void {
  const cacheBits = min(max(29 - clz(count), 1), MAX_CACHE_BITS);
  cache = spare;
  cacheShift = 64 - cacheBits;
  memory.fill(cache, 0, 1 << (cacheBits + SLOT_BITS));
  memory.fill(FILLINGS, 0xff, (KEY_SIZE + 1) << SLOT_BITS);
  for (let length = 0; length < KEY_SIZE; length++) {
    memory.fill(FILLINGS + usize(length << SLOT_BITS), 0, length + 1);
  }
  clearInts(valleyCounts, 0, 256);
  collected = 0;
  factorEnd = 0;
  for (let position = 0; collected < count;) {
    const enough = min(collected + SLICE, count);
    position = collectSlice(text, starts, valleys, position, enough, entries, valleyCounts);
  }
}

// A batch lies within one factor. Only its last stretch can wrap around.
function collectSlice(
  text: usize,
  starts: usize,
  valleys: usize,
  position: i32,
  enough: i32,
  entries: usize,
  valleyCounts: usize,
): i32 {
  while (collected < enough) {
    if (!hasBit(valleys, position)) position = nextBit(valleys, position);
    if (position >= factorEnd) {
      factorStart = position;
      factorEnd = nextBit(starts, position);
    }
    const last = listValleys(text, valleys, position, min(position + BATCH, factorEnd)) - 4;
    if (last > 0) {
      const misses = lookUpSlice(last, intAddress(entries, collected), valleyCounts);
      missesSlice(misses, entries);
      collected += i32(last >> 2);
    }
    const stretch = load<usize>(last, VALLEYS);
    position = nextInEither(starts, valleys, i32(stretch - text));
    const closing = byteAt(text, position == factorEnd ? factorStart : position);
    postAdd(valleyCounts, closing, 1);
    setInt(entries, collected, enter(stretch, text + usize(position), closing, collected));
    collected++;
  }
  return position;
}

/** Lists the valleys in `[from, to)`, and returns the size of the list in bytes. */
function listValleys(text: usize, valleys: usize, from: i32, to: i32): usize {
  let size: usize = 0;
  for (let base = from & ~63; base < to; base += 64) {
    let word = wordAt(valleys, base >> 6);
    if (base < from) word &= u64(-1) << from;
    if (to - base < 64) word &= ~(u64(-1) << to);
    for (const address = text + usize(base); word != 0; word &= word - 1, size += 4) {
      store<usize>(size, address + usize(ctz(word)), VALLEYS);
    }
  }
  return size;
}

// This loop has no branches and changes no slot, so the processor overlaps its cache misses.
function lookUpSlice(size: usize, entries: usize, valleyCounts: usize): usize {
  const slots = cache;
  const shift = cacheShift;
  let misses: usize = 0;
  for (let at: usize = 0; at < size; at += 4) {
    const stretch = load<usize>(at, VALLEYS);
    const end = load<usize>(at, VALLEYS + 4);
    const filling = fillingFor(i32(end - stretch));
    const low = load<u64>(stretch) | load<u64>(filling, FILLINGS);
    const high = load<u32>(stretch, 8) | load<u32>(filling, FILLINGS + 8);
    const slot = slotFor(low, high, slots, shift);
    store<i32>(entries + at, slot.repeat);
    store<usize>(misses, at, MISSES);
    misses += usize(differs(slot, low, high)) << 2;
    postAdd(valleyCounts, load<u8>(end), 1);
  }
  return misses;
}

function missesSlice(size: usize, entries: usize): void {
  const first = collected;
  for (let miss: usize = 0; miss < size; miss += 4) {
    const at = load<usize>(miss, MISSES);
    const end = load<usize>(at, VALLEYS + 4);
    const number = first + i32(at >> 2);
    setInt(entries, number, enter(load<usize>(at, VALLEYS), end, load<u8>(end), number));
  }
}

/** The entry for the stretch at `[stretch, end)`. */
function enter(stretch: usize, end: usize, closing: i32, number: i32): i32 {
  const length = i32(end - stretch);
  if (length < KEY_SIZE) {
    // Where a factor wraps around, the byte that follows in the text is not the closing one.
    const swap = u64(closing ^ load<u8>(end)) << u64(length << 3);
    const swapInLow = swap & u64(i64((length - 8) >> 31));
    const filling = fillingFor(length);
    const low = (load<u64>(stretch) | load<u64>(filling, FILLINGS)) ^ swapInLow;
    const high = (load<u32>(stretch, 8) | load<u32>(filling, FILLINGS + 8)) ^ u32(swap ^ swapInLow);
    const slot = slotFor(low, high, cache, cacheShift);
    if (!differs(slot, low, high)) return slot.repeat;
    slot.low = low;
    slot.high = high;
    slot.repeat = ~number;
  }
  push(queueOf(closing, Kind.Valleys), itemAt(end));
  return itemAt(end);
}

function fillingFor(length: i32): usize {
  return usize(min(length, KEY_SIZE) << SLOT_BITS);
}

function slotFor(low: u64, high: u32, slots: usize, shift: u64): Slot {
  const hash = (low + u64(high) * 0x2545f491) * 0x9e3779b97f4a7c15;
  return changetype<Slot>(slots + (usize(hash >> shift) << SLOT_BITS));
}

function differs(slot: Slot, low: u64, high: u32): bool {
  return ((slot.low ^ low) | u64(slot.high ^ high)) != 0;
}
