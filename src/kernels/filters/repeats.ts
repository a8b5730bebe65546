// Looks for repeats in data whose bytes are evenly spread. It compares only the strings that start
// with one byte value, as those are found in every copy of a repeat.
import { SLICE, clearInts, intAt, setInt } from '../memory';

const ANCHOR: i32 = 0xa5;

let repeats: i32 = 0;

/** Counts the anchored strings of 8 bytes that came before. `seen` has 2^`bits` ints. */
export function countRepeats(bytes: usize, length: i32, seen: usize, bits: i32): i32 {
  clearInts(seen, 0, 1 << bits);
  repeats = 0;
  for (let from = 0; from < length; from += SLICE) {
    repeatsSlice(bytes, from, min(from + SLICE, length), seen, bits);
  }
  return repeats;
}

function repeatsSlice(bytes: usize, from: i32, to: i32, seen: usize, bits: i32): void {
  for (let group = bytes + <usize>from; group < bytes + <usize>to; group += 16) {
    let anchors = i8x16.bitmask(i8x16.eq(v128.load(group), i8x16.splat(<i8>ANCHOR)));
    for (; anchors != 0; anchors &= anchors - 1) {
      const hash = (load<u64>(group + <usize>ctz(anchors)) >> 8) * 0x9e3779b97f4a7c15;
      const slot = <i32>(hash >> (<u64>(64 - bits)));
      const check = (<i32>(hash >> 16)) | 1;
      repeats += <i32>(intAt(seen, slot) == check);
      setInt(seen, slot, check);
    }
  }
}
