// Ways to spoil bytes and numbers. `below(n)` is the case's seeded source of numbers under n.
import { randomBytes } from '../../test/support/samples.js';

export const pick = (below, list) => list[below(list.length)];

/** From 0 to `most`, with every order of magnitude about as likely. */
export function skewed(below, most) {
  return Math.min(most, below(2 ** below(Math.log2(most + 1) + 2)));
}

const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];

/** Each gives how many bytes to remove at a place, and what to put there. */
const EDITS = [
  (below, rest) => [1, [rest[0] ^ (1 << below(8))]],
  (below, rest) => [1, [rest[0] + pick(below, [-1, 1])]],
  (below) => [1, [below(256)]],
  (below) => [1, [pick(below, EDGE_BYTES)]],
  (below, _rest, span) => [span, new Uint8Array(span).fill(pick(below, EDGE_BYTES))],
  (below, _rest, span) => [span, randomBytes(span, below(1e9))],
  (below, _rest, span) => [0, randomBytes(span, below(1e9))],
  (_below, _rest, span) => [span, []],
  (_below, rest, span) => [0, rest.subarray(0, span)],
  (_below, rest) => [rest.length, []],
];

export function mutate(below, bytes) {
  for (let edits = 1 + skewed(below, 5); edits > 0; edits--) {
    // Headers, tables and endings are where a decoder has the most to get wrong.
    const near = skewed(below, bytes.length);
    const at = pick(below, [near, bytes.length - near, below(bytes.length), below(bytes.length)]);
    const rest = bytes.subarray(at);
    const [removed, added] = pick(below, EDITS)(below, rest, 1 + skewed(below, 300));
    bytes = Buffer.concat([bytes.subarray(0, at), Uint8Array.from(added), rest.subarray(removed)]);
  }
  return new Uint8Array(bytes);
}

export function mutateNumber(below, value) {
  const edge = 2 ** pick(below, [7, 8, 16, 24, 28, 31, 32, 52]) - below(2);
  return pick(below, [0, value + 1, Math.max(value - 1, 0), 2 * value, skewed(below, 1e5), edge]);
}

export function mutateNumbers(below, values) {
  const at = below(values.length + 1);
  const added = below(4) > 0 ? [mutateNumber(below, values[at] ?? 0)] : [];
  return values.toSpliced(at, below(4) > 0 ? 1 : 0, ...added);
}
