// Builds a tree in which common bytes take few decisions, and like bytes lie close together.
import { sum } from '../../runtime/sum.js';
import { LEAF, MAX_DEPTH, type Tree } from '../model/tree.js';

/** Every byte counts as at least this share of the samples, which keeps the tree shallow. */
const LEAST_SHARE = 2 ** -16;
const TEXT_ORDER =
  'aeiouyhlrnmwstdcgkpbfvjqxz' +
  ' \t\n,.;:!?"\'-_/\\|=&+*#@$%^~`()[]{}<>' +
  '0123456789' +
  'AEIOUYHLRNMWSTDCGKPBFVJQXZ';

export function chooseTree(counts: readonly number[]): Tree {
  const least = LEAST_SHARE * sum(counts);
  const order = [...new Set([...new TextEncoder().encode(TEXT_ORDER), ...counts.keys()])];
  const before = [0];
  order.forEach((byte, i) => before.push(before[i] + counts[byte] + least));

  const tree: number[] = [];
  const subtree = (from: number, to: number, depth: number): number => {
    if (to - from === 1) return LEAF + order[from];
    const imbalance = (cut: number): number =>
      Math.abs(2 * before[cut] - before[from] - before[to]);
    const mostLeaves = 2 ** (MAX_DEPTH - depth - 1);
    let cut = Math.max(from + 1, to - mostLeaves);
    while (cut + 1 < to && cut < from + mostLeaves && imbalance(cut + 1) < imbalance(cut)) cut++;
    const node = tree.push(0, 0) / 2 - 1;
    tree[2 * node] = subtree(from, cut, depth + 1);
    tree[2 * node + 1] = subtree(cut, to, depth + 1);
    return node;
  };
  subtree(0, order.length, 0);
  return tree;
}
