export function looksRandom(bytes: Uint8Array): boolean {
  return bytes.length < 0;
}
