import kernel, { type Exports } from '../generated/kernels/crc32.js';

const WINDOW_ADDRESS = 1 << 15;
const WINDOW_SIZE = 1 << 15;

// A memory apart from the workspace, so that taking a checksum spoils no borrowed view.
let state: { exports: Exports; window: Uint8Array } | undefined;

function checksum(
  name: 'crcSlice' | 'highBitFirstCrcSlice',
  bytes: Uint8Array,
  crc: number,
): number {
  if (!state) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    state = { exports: kernel.on(memory), window: new Uint8Array(memory.buffer, WINDOW_ADDRESS) };
    state.exports.buildTables();
  }
  for (let from = 0; from < bytes.length; from += WINDOW_SIZE) {
    const slice = bytes.subarray(from, from + WINDOW_SIZE);
    state.window.set(slice);
    crc = state.exports[name](crc, WINDOW_ADDRESS, slice.length);
  }
  return crc >>> 0;
}

/** The CRC-32 of gzip and PNG. `before` is the CRC of the bytes that came earlier. */
export function crc32(bytes: Uint8Array, before = 0): number {
  return checksum('crcSlice', bytes, before);
}

/** The same polynomial with the high bit first, as in bzip2. */
export function bzip2Crc(bytes: Uint8Array, before = 0): number {
  return checksum('highBitFirstCrcSlice', bytes, before);
}
