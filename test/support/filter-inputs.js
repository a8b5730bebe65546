// Inputs that make each filter take one of its less common paths.
import { ascii, prose, randomSource } from './samples.js';

const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');

export const proseWith = (lineEnd, length) =>
  ascii(latin1(prose(length)).replaceAll('\n', lineEnd));

/** Loads of a few globals, by their distance from the instruction. */
export function x64Code(length) {
  const below = randomSource(1);
  const code = Buffer.alloc(length, 0x90);
  for (let at = 0; at + 16 < length; at += below(9)) {
    code.set([0x48, 0x8b, 0x05], at);
    at = code.writeInt32LE(8 * below(20) - (at + 7), at + 3);
  }
  return code;
}

export function arm64Code(length) {
  const below = randomSource(1);
  const call = (i) => 0x94000000 | ((16 * below(20) - i) & 0x3ffffff);
  const words = Uint32Array.from({ length: length / 4 }, (_, i) =>
    below(4) === 0 ? call(i) : 0xf9400000 | below(8),
  );
  return new Uint8Array(words.buffer);
}

/** Grey pixels, each near the plane through its neighbours. */
export function picture(width, height) {
  const below = randomSource(1);
  const pixels = new Uint8Array(width * height);
  const columnOffsets = Array.from({ length: width }, () => below(3));
  for (let y = 0, start = 0; y < height; y++, start += below(3) - 1) {
    for (let x = 0, level = start; x < width; x++) {
      if (below(8) === 0) columnOffsets[x] += below(3) - 1;
      pixels[y * width + x] = level += columnOffsets[x];
    }
  }
  return pixels;
}

/** Records whose fields each change now and then, and a few bytes more. */
export function table(width, rows) {
  const below = randomSource(1);
  const row = Uint8Array.from({ length: width }, () => below(256));
  return Uint8Array.from({ length: width * rows + 5 }, (_, i) =>
    below(6) === 0 ? (row[i % width] = below(256)) : row[i % width],
  );
}
