/** Input that can be read in any order. */
export interface RandomAccess {
  readonly size: number;
  /** In a buffer of their own. There are fewer than `length` only at the end. */
  read(position: number, length: number): Uint8Array;
}

export function bytesAt(bytes: Uint8Array): RandomAccess {
  return {
    size: bytes.length,
    read: (position, length) => new Uint8Array(bytes.subarray(position, position + length)),
  };
}
