// For each side of each node, how much its bytes have been used lately: four counts that fade at
// different speeds. Instead of all counts shrinking at each run, the worth of a run grows.
import { logRatios } from '../counters';
import { NO_BRANCH, childOf, isLeaf, nodeCount, nodeOf, parentOf, root, splitOf } from '../tree';

const FIRST_WORTH: i32 = 1 << 12;
const RUNS_PER_RESCALE: i32 = 32;

const COUNTS = memory.data(16 * 2 * 256, 16);
const WORTH = memory.data(16, 16);

let runsSinceRescale: i32 = 0;

function countsAt(node: i32, bit: i32): usize {
  return COUNTS + <usize>((2 * node + bit) << 4);
}

export function resetFading(): void {
  memory.fill(COUNTS, 0, 16 * 2 * 256);
  v128.store(WORTH, i32x4.splat(FIRST_WORTH));
  runsSinceRescale = 0;
}

export function fadingCountsOf(byte: i32): v128 {
  const parent = parentOf(byte);
  if (parent == NO_BRANCH) return i32x4.splat(0);
  return v128.load(countsAt(nodeOf(parent), <i32>(byte >= splitOf(parent))));
}

/** The log-odds of a 1, with `excluded` taken off the side that `side` names (1 or 2; 0 is none). */
export function fadingOdds(node: i32, excluded: v128, side: i32): v128 {
  const floor = i32x4.shr_u(i32x4.mul(v128.load(WORTH), i32x4(32, 1, 1, 1)), 6);
  const zeros = i32x4.sub(
    v128.load(countsAt(node, 0)),
    v128.and(excluded, i32x4.splat(-(side & 1))),
  );
  const ones = i32x4.sub(
    v128.load(countsAt(node, 1)),
    v128.and(excluded, i32x4.splat(-(side >> 1))),
  );
  return logRatios(i32x4.add(ones, floor), i32x4.add(zeros, floor));
}

/** Two of the counts give a long run more weight. */
export function countRun(byte: i32, size: i32): void {
  const worth = v128.load(WORTH);
  const share = i32x4.mul(worth, i32x4(1 + size, 1, 1 + size, 1));
  for (let branch = root; !isLeaf(branch);) {
    const bit = <i32>(byte >= splitOf(branch));
    const counts = countsAt(nodeOf(branch), bit);
    v128.store(counts, i32x4.add(v128.load(counts), share));
    branch = childOf(nodeOf(branch), bit);
  }
  const growth = i32x4(140, 170, 32, 4);
  v128.store(WORTH, i32x4.add(worth, i32x4.shr_u(i32x4.mul(worth, growth), 10)));
  if (++runsSinceRescale == RUNS_PER_RESCALE) rescale();
}

function rescale(): void {
  for (let lane: usize = 0; lane < 16; lane += 4) {
    store<i32>(WORTH + lane, (FIRST_WORTH << 10) / load<i32>(WORTH + lane));
  }
  const factors = v128.load(WORTH);
  for (let counts = COUNTS; counts < countsAt(nodeCount, 0); counts += 16) {
    v128.store(counts, i32x4.shr_u(i32x4.mul(i32x4.shr_u(v128.load(counts), 4), factors), 6));
  }
  v128.store(WORTH, i32x4.splat(FIRST_WORTH));
  runsSinceRescale = 0;
}
