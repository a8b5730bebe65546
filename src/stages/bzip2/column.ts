// The coding of a sorted block (the last column of its rotations), on borrowed bytes.
import decodeKernel from '../../generated/kernels/bzip2-decode.js';
import encodeKernel from '../../generated/kernels/bzip2-encode.js';
import { borrow, load } from '../../runtime/workspace.js';

/** A block of level N holds at most N times this many bytes, once its runs are packed. */
export const BLOCK_UNIT = 100_000;
export const MAX_LEVEL = 9;
export const MAX_COLUMN = MAX_LEVEL * BLOCK_UNIT;
/** The most that is read for one column. With codes of 20 bits, one takes 2.3 MB. */
export const MAX_CODED_COLUMN = 4 << 20;

export interface Bits {
  bytes: Uint8Array;
  /** The bit just past the coded column. */
  end: number;
}

/** At worst 17 bits a symbol, 6 bits for every 50, and tables that zigzag. */
export function codedColumnBound(length: number): number {
  return Math.ceil(2.15 * length) + 8192;
}

/** Codes from 1 to `MAX_COLUMN` bytes, leaving `start` zero bits in front for a header. */
export function encodeColumn(column: Uint8Array, start = 0): Bits {
  const { length } = column;
  const room = codedColumnBound(length);
  const { exports, input, output, scratch } = load(encodeKernel, column, {
    outputSize: room,
    scratchSize: room,
  });
  const end = exports.encodeColumn(input, length, start, output, room, scratch);
  return { bytes: borrow(output, Math.ceil(end / 8)), end };
}

/**
 * Decodes at most `limit` bytes from bit `start` on. Gives nothing if `coded` ends too soon to
 * tell; any other outcome stays the same whatever follows `coded`.
 */
export function decodeColumn(coded: Uint8Array, start: number, limit: number): Bits | undefined {
  const { length } = coded;
  const { exports, input, output, scratch } = load(decodeKernel, coded, {
    outputSize: limit + 1024,
    scratchSize: length,
  });
  const size = exports.decodeColumn(input, length, start, output, limit, scratch);
  const end = exports.bitsUsed();
  return end > 8 * length ? undefined : { bytes: borrow(output, size), end };
}
