// Logistic mixing (Mahoney): a weighted sum of log-odds gives the chance of a bit, and the weights
// follow the gradient of the coding cost. A weight is 32 bits, of which the sum uses the high 16.
import { gather } from '../lanes';
import { setShort, shortAt } from '../memory';
import { codeBit } from '../range-coder';
import { logOdds, scatter, taught } from './counters';

export const UNIT_WEIGHT: i32 = 1 << 28;

/** Log-odds are in 128ths of a bit, and stop short of 16 bits either way. */
const LOG_ODDS_LIMIT: i32 = 2047;
/** 2^(-1/128), in 2^31sts. */
const STEP_DOWN: u64 = 2135885998;
const CHANCES = memory.data(2 * (2 * 2047 + 1), 16);

/** How fast the weights learn: quickly at first, and then ever closer to the last pace. */
let pace: i32 = 0;
let lastPace: i32 = 0;

export function setPace(first: i32, last: i32): void {
  pace = first;
  lastPace = last;
}

export function slowDown(): void {
  pace -= (pace - lastPace) >> 5;
}

export function buildChances(): void {
  const one: u64 = 1 << 31;
  for (let i = 0, against = one; i <= LOG_ODDS_LIMIT; i++, against = (against * STEP_DOWN) >> 31) {
    const chance = min(<i32>((one << 16) / (one + against)), 65535);
    setShort(CHANCES, LOG_ODDS_LIMIT + i, chance);
    setShort(CHANCES, LOG_ODDS_LIMIT - i, 65536 - chance);
  }
}

/** The log-odds that the lanes of `products` add up to. */
export function total(products: v128): i32 {
  const pairs = i32x4.add(products, v128.shuffle<i64>(products, products, 1, 0));
  return i32x4.extract_lane(i32x4.add(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0) >> 12;
}

/** In 65,536ths. */
export function chanceFrom(odds: i32): i32 {
  let index = odds + LOG_ODDS_LIMIT;
  if (<u32>index > <u32>(2 * LOG_ODDS_LIMIT)) index = odds < 0 ? 0 : 2 * LOG_ODDS_LIMIT;
  return shortAt(CHANCES, index);
}

/** The weights after a step of `error` along `inputs`. */
export function adjusted(weights: v128, inputs: v128, error: v128): v128 {
  return i32x4.add(weights, i32x4.dot_i16x8_s(inputs, error));
}

/** How far `chance` missed, at the present pace. */
export function errorOf(bit: i32, chance: i32): v128 {
  return i16x8.splat(<i16>((((bit << 16) - chance) * pace + 32768) >> 16));
}

/** Codes a bit from four counters and one set of four weights, and teaches them all. */
export function codeMixed(
  decoding: bool,
  bit: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  aims: usize,
  weightSet: usize,
): i32 {
  const counters = gather(a, b, c, d);
  const inputs = logOdds(counters);
  const weights = v128.load(weightSet);
  const chance = chanceFrom(total(i32x4.dot_i16x8_s(inputs, weights)));
  bit = codeBit(decoding, bit, chance);
  scatter(taught(counters, aims, bit), a, b, c, d);
  v128.store(weightSet, adjusted(weights, inputs, errorOf(bit, chance)));
  return bit;
}

/** Codes a bit from one counter alone, and teaches it. */
export function codeCounted(decoding: bool, bit: i32, counter: usize, aims: usize): i32 {
  bit = codeBit(decoding, bit, 2 * shortAt(counter, 1) + 1);
  v128.store32_lane(counter, taught(v128.load32_zero(counter), aims, bit), 0);
  return bit;
}
