// Bytes to bits, high bit first. Each bit takes a byte, so that the sorts work on them unchanged.
import { DAMAGED, SLICE, byteAt, setByte } from '../memory';

const LOW_BITS: u64 = 0x0101010101010101;
/** Multiplying by this lines bit 7 - k of a byte up with the top of byte k of a word, and back. */
const DIAGONAL: u64 = 0x8040201008040201;

export function toBits(input: usize, length: i32, output: usize): i32 {
  for (let from = 0; from < length; from += SLICE) {
    spreadSlice(input, output, from, min(from + SLICE, length));
  }
  return length << 3;
}

function spreadSlice(input: usize, output: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    store<u64>(output + <usize>(i << 3), ((<u64>byteAt(input, i) * DIAGONAL) >> 7) & LOW_BITS);
  }
}

export function fromBits(input: usize, length: i32, output: usize, limit: i32): i32 {
  const count = length >> 3;
  if ((length & 7) != 0 || count > limit || !holdsBits(input, length)) return DAMAGED;
  for (let from = 0; from < count; from += SLICE) {
    gatherSlice(input, output, from, min(from + SLICE, count));
  }
  return count;
}

function gatherSlice(input: usize, output: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    setByte(output, i, <i32>((load<u64>(input + <usize>(i << 3)) * DIAGONAL) >> 56));
  }
}

/** Whether every byte is 0 or 1. The workspace puts zeros after the input. */
export function holdsBits(input: usize, length: i32): bool {
  let seen: u64 = 0;
  for (let i = 0; i < length; i += 8) seen |= load<u64>(input + <usize>i);
  return (seen & ~LOW_BITS) == 0;
}
