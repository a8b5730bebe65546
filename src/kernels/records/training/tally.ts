// Counts the decisions in the hashed contexts, and packs the commonest into a model's buckets.
// While counting, a bucket has eight places: their checks, then their zeros, then their ones.
import { byteAt, setInt, setShort, shortAt } from '../../memory';
import { bucketCount, bucketsOf } from '../trained/buckets';
import { advanceContexts, contextKeys, resetContexts } from '../trained/contexts';
import { BUCKET_STEPS, BUCKET_TOP, classesOf, excessOf, logarithmsOf } from '../trained/counts';
import { LEAF, childOf, pathOf } from '../trained/tree';

const PLACES: i32 = 8;
const TALLY_SIZE: i32 = 6 * PLACES;
const MAX_COUNT: i32 = 0xffff;

function countAt(tally: usize, place: i32, bit: i32): i32 {
  return shortAt(tally, PLACES * (1 + bit) + place);
}

function setCount(tally: usize, place: i32, bit: i32, count: i32): void {
  setShort(tally, PLACES * (1 + bit) + place, count);
}

function totalAt(tally: usize, place: i32): i32 {
  return countAt(tally, place, 0) + countAt(tally, place, 1);
}

/** The place of `check`, which takes over the least used one if it has none. */
function placeOf(tally: usize, check: i32): i32 {
  const matches = i16x8.bitmask(i16x8.eq(v128.load(tally), i16x8.splat(i16(check))));
  if (matches != 0) return ctz(matches);
  let least = 0;
  for (let place = 1; place < PLACES; place++) {
    least = select(place, least, totalAt(tally, place) < totalAt(tally, least));
  }
  setShort(tally, least, check);
  setCount(tally, least, 0, 0);
  setCount(tally, least, 1, 0);
  return least;
}

function count(tallies: usize, bucket: i32, key: i32, bit: i32): void {
  const tally = tallies + usize(TALLY_SIZE * bucket);
  const place = placeOf(tally, key & 0xff);
  if (countAt(tally, place, bit) == MAX_COUNT) {
    setCount(tally, place, 0, (countAt(tally, place, 0) + 1) >> 1);
    setCount(tally, place, 1, (countAt(tally, place, 1) + 1) >> 1);
  }
  setCount(tally, place, bit, countAt(tally, place, bit) + 1);
}

/** Counts the decisions of one sample. */
export function tallySlice(tallies: usize, text: usize, length: i32): void {
  resetContexts();
  for (let i = 0; i < length; i++) {
    const byte = byteAt(text, i);
    for (let node = 0, path = pathOf(byte); node < LEAF; path >>= 1) {
      const keys = contextKeys(node);
      const buckets = bucketsOf(keys);
      count(tallies, i32x4.extract_lane(buckets, 0), i32x4.extract_lane(keys, 0), path & 1);
      count(tallies, i32x4.extract_lane(buckets, 1), i32x4.extract_lane(keys, 1), path & 1);
      count(tallies, i32x4.extract_lane(buckets, 2), i32x4.extract_lane(keys, 2), path & 1);
      count(tallies, i32x4.extract_lane(buckets, 3), i32x4.extract_lane(keys, 3), path & 1);
      node = childOf(node, path & 1);
    }
    advanceContexts(byte);
  }
}

/** The most used place, as an entry of a bucket. Its counts are cleared. */
function takeCommonest(tally: usize): i32 {
  let most = 0;
  for (let place = 1; place < PLACES; place++) {
    most = select(place, most, totalAt(tally, place) > totalAt(tally, most));
  }
  const counts = i32x4(countAt(tally, most, 0), countAt(tally, most, 1), 0, 0);
  const logarithms = logarithmsOf(counts, BUCKET_STEPS);
  const swapped = i32x4.shuffle(logarithms, logarithms, 1, 0, 2, 3);
  const classes = classesOf(counts, logarithms, excessOf(logarithms, swapped, BUCKET_TOP));
  setCount(tally, most, 0, 0);
  setCount(tally, most, 1, 0);
  return (
    (shortAt(tally, most) << 8) |
    (i32x4.extract_lane(classes, 1) << 4) |
    i32x4.extract_lane(classes, 0)
  );
}

/** Leaves the tallies empty. */
export function packSlice(tallies: usize, buckets: usize): void {
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    const tally = tallies + usize(TALLY_SIZE * bucket);
    const first = takeCommonest(tally);
    setInt(buckets, bucket, first | (takeCommonest(tally) << 16));
  }
  memory.fill(tallies, 0, TALLY_SIZE * bucketCount);
}
