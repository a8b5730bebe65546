// A text is an array of bytes at the top level of the sort, and of 32-bit names below it.

export function symbolAddress<Symbol>(text: usize, position: i32): usize {
  return text + ((<usize>position) << alignof<Symbol>());
}

export function symbolAt<Symbol>(text: usize, position: i32): i32 {
  return <i32>load<Symbol>(symbolAddress<Symbol>(text, position));
}

/** Whether `size` bytes are equal. Reads up to 16 bytes beyond them. */
export function sameBytes(left: usize, right: usize, size: i32): bool {
  let agreed = 0;
  let step: i32;
  do {
    const differences = i8x16.ne(v128.load(left + <usize>agreed), v128.load(right + <usize>agreed));
    step = ctz(i8x16.bitmask(differences) | 0x10000);
    agreed += step;
  } while (agreed < size && step == 16);
  return agreed >= size;
}
