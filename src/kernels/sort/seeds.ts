// Seeds are the valleys from which the passes start. The first pass reads the symbol before a
// seed, which for the start of a factor is that factor's last. So such a seed is entered as the
// factor's end, and the passes need never ask where factors wrap around.
import { SLICE, clearInts, intAt, postAdd, setInt } from '../memory';
import { lowestPosition, nextBit, wordAt, wordCount } from './bitset';
import { cursorsAtTails, cursorsOf } from './buckets';
import { POSITION_MASK } from './induce';
import { symbolAt } from './symbols';

const SLICE_WORDS: i32 = SLICE >> 6;

function seedOf(valley: i32, starts: usize, startsWord: u64): i32 {
  return (startsWord >> valley) & 1 ? nextBit(starts, valley) : valley;
}

/** Puts each valley at the tail of its bucket, in no particular order, and clears other rows. */
export function placeUnsortedSeeds<Symbol>(
  text: usize,
  length: i32,
  starts: usize,
  valleys: usize,
  rows: usize,
  bounds: usize,
  alphabet: i32,
): void {
  clearInts(rows, 0, length);
  const tails = cursorsAtTails(bounds, alphabet);
  const words = wordCount(length);
  for (let from = 0; from < words; from += SLICE_WORDS) {
    unsortedSlice<Symbol>(text, starts, valleys, rows, tails, from, min(from + SLICE_WORDS, words));
  }
}

function unsortedSlice<Symbol>(
  text: usize,
  starts: usize,
  valleys: usize,
  rows: usize,
  tails: usize,
  from: i32,
  to: i32,
): void {
  for (let index = from; index < to; index++) {
    const startsWord = wordAt(starts, index);
    for (let word = wordAt(valleys, index); word != 0; word &= word - 1) {
      const valley = lowestPosition(index, word);
      const row = postAdd(tails, symbolAt<Symbol>(text, valley), -1) - 1;
      setInt(rows, row, seedOf(valley, starts, startsWord));
    }
  }
}

/**
 * `rows[0..count)` lists the valleys in sorted order, each by its number in the text. Puts them
 * at the tails of their buckets in that order, and clears the other rows.
 */
export function placeSortedSeeds<Symbol>(
  text: usize,
  length: i32,
  starts: usize,
  valleys: usize,
  count: i32,
  rows: usize,
  bounds: usize,
  alphabet: i32,
): void {
  const perBucket = cursorsOf(bounds, alphabet);
  clearInts(perBucket, 0, alphabet);
  const seeds = rows + ((<usize>count) << 2);
  const words = wordCount(length);
  let next = seeds;
  for (let from = 0; from < words; from += SLICE_WORDS) {
    const to = min(from + SLICE_WORDS, words);
    next = listSlice<Symbol>(text, starts, valleys, next, perBucket, from, to);
  }
  for (let from = 0; from < count; from += SLICE) {
    lookUpSlice(rows, seeds, from, min(from + SLICE, count));
  }
  clearInts(rows, count, length);
  // Few buckets to a slice, since one bucket of bytes can be long.
  const step = sizeof<Symbol>() == 1 ? 1 : SLICE;
  for (let to = alphabet; to > 0; to -= step) {
    count = spreadSlice(rows, count, bounds, perBucket, max(0, to - step), to);
  }
}

function listSlice<Symbol>(
  text: usize,
  starts: usize,
  valleys: usize,
  next: usize,
  perBucket: usize,
  from: i32,
  to: i32,
): usize {
  for (let index = from; index < to; index++) {
    const startsWord = wordAt(starts, index);
    for (let word = wordAt(valleys, index); word != 0; word &= word - 1) {
      const valley = lowestPosition(index, word);
      postAdd(perBucket, symbolAt<Symbol>(text, valley), 1);
      store<i32>(next, seedOf(valley, starts, startsWord));
      next += 4;
    }
  }
  return next;
}

function lookUpSlice(rows: usize, seeds: usize, from: i32, to: i32): void {
  for (let row = from; row < to; row++) {
    setInt(rows, row, intAt(seeds, intAt(rows, row) & POSITION_MASK));
  }
}

// Seeds only move to later rows, so going backwards overwrites none that is still to move.
function spreadSlice(
  rows: usize,
  unmoved: i32,
  bounds: usize,
  perBucket: usize,
  from: i32,
  to: i32,
): i32 {
  for (let symbol = to - 1; symbol >= from; symbol--) {
    let target = intAt(bounds, symbol + 1);
    for (let left = intAt(perBucket, symbol); left > 0; left--) {
      const seed = intAt(rows, --unmoved);
      setInt(rows, unmoved, 0);
      setInt(rows, --target, seed);
    }
  }
  return unmoved;
}
