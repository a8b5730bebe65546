// An anchor is a place chosen by the four bytes there, so every copy of a string has the same ones.

/** The anchors among 16 places, as bits: about one in `spacing`, a power of two from 2 to 256. */
export function anchorsAt(group: usize, spacing: i32): i32 {
  const first = i8x16.add(v128.load(group), i8x16.shr_u(v128.load(group + 1), 1));
  const second = i8x16.sub(v128.load(group + 2), i8x16.shr_u(v128.load(group + 3), 2));
  const mixed = v128.and(v128.xor(first, second), i8x16.splat(i8(spacing - 1)));
  return i8x16.bitmask(i8x16.eq(mixed, i8x16.splat(1)));
}

export function anchorsAmong64(group: usize, spacing: i32): u64 {
  const low = anchorsAt(group, spacing) | (anchorsAt(group + 16, spacing) << 16);
  const high = anchorsAt(group + 32, spacing) | (anchorsAt(group + 48, spacing) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** A hash of `word` and of what `hash` stands for. Its high bits are the best. */
export function hashedWith(hash: u64, word: u64): u64 {
  return (hash ^ (hash >> 32) ^ word) * 0x9e3779b97f4a7c15;
}
