// Finds the two 48-bit magics at any bit. Wherever one lies, it covers a pair of bytes whose
// offset is a multiple of 4, so only those pairs are looked up.
import { BLOCK_MAGIC, END_MAGIC, MAGIC_BITS, readField } from './fields.js';

const STEP_BITS = 32;

export interface Magic {
  value: number;
  /** The bit just past it. */
  end: number;
}

/** For 16 bits that are part of a magic, how many bits of it come from their start on. */
let bitsLeft: Uint8Array | undefined;

function pairTable(): Uint8Array {
  const table = new Uint8Array(1 << 16);
  for (const magic of [BLOCK_MAGIC, END_MAGIC]) {
    for (let left = MAGIC_BITS; left > MAGIC_BITS - STEP_BITS; left--) {
      table[Math.floor(magic / 2 ** (left - 16)) % 2 ** 16] = left;
    }
  }
  return table;
}

/** The first magic that lies wholly in `bytes`. */
export function findMagic(bytes: Uint8Array): Magic | undefined {
  const table = (bitsLeft ??= pairTable());
  for (let at = 0; at + 2 < bytes.length; at += STEP_BITS / 8) {
    const left = table[(bytes[at] << 8) | bytes[at + 1]];
    if (left === 0) continue;
    const end = 8 * at + left;
    if (end < MAGIC_BITS || end > 8 * bytes.length) continue;
    const value = readField(bytes, end - MAGIC_BITS, MAGIC_BITS);
    if (value === BLOCK_MAGIC || value === END_MAGIC) return { value, end };
  }
  return undefined;
}
