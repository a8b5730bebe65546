// Mixes many counters in two layers. Four sets of weights, each chosen by a context of its own,
// weigh the same inputs, and a last set weighs their four results.
//
// Counters come in numbered groups of four, and each counter of a group has a table of its own.
// A model names the contexts of a bit with `ask` and `weighBy`, and then calls `codeAsked`.
import { gather } from '../../lanes';
import { codeBit } from '../../range-coder';
import { AIMS_SIZE, fillInts, logOdds, resetCounters, scatter } from '../counters';
import { setAims, taught } from '../counters';
import { UNIT_WEIGHT, adjusted, chanceFrom, errorOf, total } from '../mixer';

const GROUPS: i32 = 9;
/** Contexts have 16 bits in the first groups, and 14 in the others. */
const WIDE_GROUPS: i32 = 2;
/** Tables are a little longer than that, so that they start in different cache sets. */
const WIDE_TABLE: i32 = (1 << 16) + 80;
const NARROW_TABLE: i32 = (1 << 14) + 80;
const COUNTER_COUNT: i32 = 4 * (WIDE_GROUPS * WIDE_TABLE + (GROUPS - WIDE_GROUPS) * NARROW_TABLE);
const COUNTERS = memory.data(4 * COUNTER_COUNT, 64);
const AIMS = memory.data(AIMS_SIZE * GROUPS, 16);

/** A set has four weights for each of up to seven groups, and four for the direct inputs. */
const SET_VECTORS: i32 = 8;
/** Each of the eight choosers, four for bytes and four for lengths, has this many sets. */
const CHOICES: i32 = 256;
const WEIGHTS = memory.data(16 * SET_VECTORS * CHOICES * 8, 64);
const FINAL_WEIGHTS = memory.data(16 * CHOICES * 2, 16);

const ASKED = memory.data(16 * GROUPS, 16);
const SEEN = memory.data(16 * GROUPS, 16);
const INPUTS = memory.data(16 * SET_VECTORS, 16);

function vectorAt(table: usize, index: i32): usize {
  return table + <usize>(index << 4);
}

export function resetNetwork(): void {
  resetCounters(COUNTERS, COUNTER_COUNT);
  fillInts(WEIGHTS, 4 * SET_VECTORS * CHOICES * 4, UNIT_WEIGHT / 13);
  fillInts(
    vectorAt(WEIGHTS, SET_VECTORS * CHOICES * 4),
    4 * SET_VECTORS * CHOICES * 4,
    UNIT_WEIGHT / 7,
  );
  fillInts(FINAL_WEIGHTS, 4 * CHOICES * 2, UNIT_WEIGHT / 4);
}

/** Sets about how many bits each counter of a group remembers. */
export function remember(group: i32, a: i32, b: i32, c: i32, d: i32): void {
  setAims(AIMS + <usize>(group * AIMS_SIZE), a, b, c, d);
}

export function ask(group: i32, a: i32, b: i32, c: i32, d: i32): void {
  const size = group < WIDE_GROUPS ? WIDE_TABLE : NARROW_TABLE;
  const first = 4 * (min(group, WIDE_GROUPS) * (WIDE_TABLE - NARROW_TABLE) + group * NARROW_TABLE);
  const asked = vectorAt(ASKED, group);
  store<usize>(asked, COUNTERS + <usize>((first + a) << 2), 0);
  store<usize>(asked, COUNTERS + <usize>((first + size + b) << 2), 4);
  store<usize>(asked, COUNTERS + <usize>((first + 2 * size + c) << 2), 8);
  store<usize>(asked, COUNTERS + <usize>((first + 3 * size + d) << 2), 12);
}

export function weightSet(chooser: i32, choice: i32): usize {
  return vectorAt(WEIGHTS, SET_VECTORS * (chooser * CHOICES + choice));
}

export function finalWeightSet(chooser: i32, choice: i32): usize {
  return vectorAt(FINAL_WEIGHTS, chooser * CHOICES + choice);
}

function askedAt(group: i32, lane: i32): usize {
  return load<usize>(vectorAt(ASKED, group) + <usize>(lane << 2));
}

function weighed(sum: v128, inputs: v128, set: usize, index: i32): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(inputs, v128.load(vectorAt(set, index))));
}

function adjust(set: usize, index: i32, inputs: v128, error: v128): void {
  v128.store(vectorAt(set, index), adjusted(v128.load(vectorAt(set, index)), inputs, error));
}

/** `direct` holds four more log-odds, which come from no counter. */
export function codeAsked(
  decoding: bool,
  bit: i32,
  firstGroup: i32,
  groups: i32,
  direct: v128,
  first: usize,
  second: usize,
  third: usize,
  fourth: usize,
  last: usize,
): i32 {
  const none = i32x4.splat(0);
  let firstSum = weighed(none, direct, first, groups);
  let secondSum = weighed(none, direct, second, groups);
  let thirdSum = weighed(none, direct, third, groups);
  let fourthSum = weighed(none, direct, fourth, groups);
  v128.store(vectorAt(INPUTS, groups), direct);
  for (let i = 0; i < groups; i++) {
    const group = firstGroup + i;
    const counters = gather(
      askedAt(group, 0),
      askedAt(group, 1),
      askedAt(group, 2),
      askedAt(group, 3),
    );
    const inputs = logOdds(counters);
    v128.store(vectorAt(SEEN, i), counters);
    v128.store(vectorAt(INPUTS, i), inputs);
    firstSum = weighed(firstSum, inputs, first, i);
    secondSum = weighed(secondSum, inputs, second, i);
    thirdSum = weighed(thirdSum, inputs, third, i);
    fourthSum = weighed(fourthSum, inputs, fourth, i);
  }
  const firstOdds = total(firstSum);
  const secondOdds = total(secondSum);
  const thirdOdds = total(thirdSum);
  const fourthOdds = total(fourthSum);
  const results = i32x4.shl(i32x4(firstOdds, secondOdds, thirdOdds, fourthOdds), 16);
  const chance = chanceFrom(total(weighed(none, results, last, 0)));
  bit = codeBit(decoding, bit, chance);

  adjust(last, 0, results, i16x8.shr_s(errorOf(bit, chance), 1));
  const firstError = errorOf(bit, chanceFrom(firstOdds));
  const secondError = errorOf(bit, chanceFrom(secondOdds));
  const thirdError = errorOf(bit, chanceFrom(thirdOdds));
  const fourthError = errorOf(bit, chanceFrom(fourthOdds));
  for (let i = 0; i <= groups; i++) {
    const inputs = v128.load(vectorAt(INPUTS, i));
    adjust(first, i, inputs, firstError);
    adjust(second, i, inputs, secondError);
    adjust(third, i, inputs, thirdError);
    adjust(fourth, i, inputs, fourthError);
  }
  for (let i = 0; i < groups; i++) {
    const group = firstGroup + i;
    const counters = taught(v128.load(vectorAt(SEEN, i)), AIMS + <usize>(group * AIMS_SIZE), bit);
    scatter(counters, askedAt(group, 0), askedAt(group, 1), askedAt(group, 2), askedAt(group, 3));
  }
  return bit;
}
