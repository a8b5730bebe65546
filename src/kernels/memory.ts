// Named access to linear memory, shared by all kernels.

/** Elements per call of a `…Slice` function: see "Kernels" in docs/architecture.md. */
export const SLICE: i32 = 1 << 14;

/** What a decoder returns, in place of a length, for input that no encoder wrote. */
export const DAMAGED: i32 = -1;

export function byteAt(array: usize, index: i32): i32 {
  return load<u8>(array + <usize>index);
}

export function setByte(array: usize, index: i32, value: i32): void {
  store<u8>(array + <usize>index, value);
}

export function intAddress(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(intAddress(array, index));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(intAddress(array, index), value);
}

/** Adds `step` to an element and returns what it was before. */
export function postAdd(array: usize, index: i32, step: i32): i32 {
  const before = intAt(array, index);
  setInt(array, index, before + step);
  return before;
}

export function clearInts(array: usize, from: i32, to: i32): void {
  memory.fill(intAddress(array, from), 0, (<usize>(to - from)) << 2);
}

export function shortAt(array: usize, index: i32): i32 {
  return load<u16>(array + ((<usize>index) << 1));
}

export function setShort(array: usize, index: i32, value: i32): void {
  store<u16>(array + ((<usize>index) << 1), value);
}

/** The lanes 0, 1, … 15. */
export function byteLanes(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}
