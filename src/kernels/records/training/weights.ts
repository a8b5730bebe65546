// The network's weights while they are learnt, and the step that moves them (Adam).
//
// The rows of a count are not free: each is a blend of a few parameters, by curves over the count.
// So a few samples are enough to learn them, and a count that was never met still gets a sane row.
import { setShort } from '../../memory';
import { BUCKET_STEPS, INTERVAL_STEPS } from '../trained/counts';
import {
  BUCKET_INPUTS,
  HISTORY_INPUT,
  LANES,
  NODE_INPUT,
  ROWS,
  VALUES,
  WIDTH,
} from '../trained/inputs';
import { UNIT } from '../trained/network';
import { randomFraction } from './random';

export const ROW_SIZE: i32 = 4 * WIDTH;
/** Keeps the steps short in a row that has had little to learn from. */
const SOFTNESS: f32 = 0.15;
const CURVES: i32 = 5;
const COUNT_INPUTS: i32 = HISTORY_INPUT;
const FIRST_FREE: i32 = COUNT_INPUTS * VALUES;
const BLENDED: i32 = COUNT_INPUTS * CURVES;

/** The rows, and after them the parameters of the blended ones. The next three match it. */
export const WEIGHTS = memory.data(ROW_SIZE * (ROWS + BLENDED), 64);
export const GRADIENTS = memory.data(ROW_SIZE * (ROWS + BLENDED), 64);
const MEANS = memory.data(ROW_SIZE * (ROWS + BLENDED), 64);
const SQUARES = memory.data(ROW_SIZE * (ROWS + BLENDED), 64);
const HEIGHTS = memory.data(4 * CURVES * VALUES * COUNT_INPUTS, 16);

function heightOf(input: i32, curve: i32, countClass: i32): f32 {
  const steps = input < BUCKET_INPUTS ? INTERVAL_STEPS : BUCKET_STEPS;
  // The logarithm of the count, plus 1, and 0 for a count of none.
  const x: f32 = countClass == 0 ? 0 : 1 + f32(countClass - 1) / f32(steps);
  if (curve == 0) return (x - 1 / (x + 1)) / 3;
  if (curve == 1) return f32(countClass == 0);
  if (curve == 2) return 1 / (x + 1);
  return min(x, f32(curve == 3 ? 3 : 6)) / 6;
}

function heightAddress(input: i32, curve: i32, countClass: i32): usize {
  return HEIGHTS + usize(4 * (CURVES * (VALUES * input + countClass) + curve));
}

function parameterRow(input: i32, curve: i32): i32 {
  return ROWS + CURVES * input + curve;
}

function setWeight(row: i32, column: i32, weight: f32): void {
  store<f32>(WEIGHTS + usize(ROW_SIZE * row + 4 * column), weight);
}

/** Starts with every gate half open, and every logit near the mean of the counts' own. */
export function startWeights(): void {
  for (let input = 0; input < COUNT_INPUTS; input++) {
    for (let curve = 0; curve < CURVES; curve++) {
      for (let value = 0; value < VALUES; value++) {
        store<f32>(heightAddress(input, curve, value), heightOf(input, curve, value));
      }
    }
  }
  for (let gate = 0; gate < WIDTH / 2; gate++) {
    for (let input = 0; input < COUNT_INPUTS; input++) {
      const countsOnes = (input & LANES) != 0;
      if (countsOnes) continue;
      const opening = f32(0.1) * randomFraction();
      const trust = f32(0.1) * (1 + randomFraction());
      setWeight(parameterRow(input, 0), gate, opening);
      setWeight(parameterRow(input + LANES, 0), gate, opening);
      setWeight(parameterRow(input, 0), WIDTH / 2 + gate, -trust);
      setWeight(parameterRow(input + LANES, 0), WIDTH / 2 + gate, trust);
    }
    for (let node = 0; node < 256; node++) setWeight(VALUES * NODE_INPUT + node, gate, 0.5);
  }
  blend();
}

function addScaled(sum: v128, address: usize, scale: usize): v128 {
  return f32x4.add(sum, f32x4.mul(v128.load(address), v128.load32_splat(scale)));
}

function blend(): void {
  for (let input = 0; input < COUNT_INPUTS; input++) {
    for (let value = 0; value < VALUES; value++) {
      for (let at = 0; at < ROW_SIZE; at += 16) {
        let sum = f32x4.splat(0);
        for (let curve = 0; curve < CURVES; curve++) {
          const parameter = WEIGHTS + usize(ROW_SIZE * parameterRow(input, curve) + at);
          sum = addScaled(sum, parameter, heightAddress(input, curve, value));
        }
        v128.store(WEIGHTS + usize(ROW_SIZE * (VALUES * input + value) + at), sum);
      }
    }
  }
}

/** Carries the gradients of the blended rows back to their parameters. */
function unblend(): void {
  for (let input = 0; input < COUNT_INPUTS; input++) {
    for (let curve = 0; curve < CURVES; curve++) {
      for (let at = 0; at < ROW_SIZE; at += 16) {
        let sum = f32x4.splat(0);
        for (let value = 0; value < VALUES; value++) {
          const gradient = GRADIENTS + usize(ROW_SIZE * (VALUES * input + value) + at);
          sum = addScaled(sum, gradient, heightAddress(input, curve, value));
        }
        v128.store(GRADIENTS + usize(ROW_SIZE * parameterRow(input, curve) + at), sum);
      }
    }
  }
}

function averaged(address: usize, sample: v128, share: f32): v128 {
  const old = v128.load(address);
  const average = f32x4.add(old, f32x4.mul(f32x4.sub(sample, old), f32x4.splat(share)));
  v128.store(address, average);
  return average;
}

/** Moves the weights against the gradients, and clears those. */
export function stepWeights(rate: f32): void {
  unblend();
  const end = usize(ROW_SIZE * (ROWS + BLENDED));
  for (let at = usize(ROW_SIZE * FIRST_FREE); at < end; at += 16) {
    // Without the tiny term, the averages of an idle row would sink to slow subnormal numbers.
    const gradient = f32x4.add(v128.load(GRADIENTS + at), f32x4.splat(1e-12));
    const mean = averaged(MEANS + at, gradient, 0.2);
    const square = averaged(SQUARES + at, f32x4.mul(gradient, gradient), 0.02);
    const spread = f32x4.add(f32x4.sqrt(square), f32x4.splat(SOFTNESS));
    const step = f32x4.div(f32x4.mul(mean, f32x4.splat(rate)), spread);
    v128.store(WEIGHTS + at, f32x4.sub(v128.load(WEIGHTS + at), step));
  }
  memory.fill(GRADIENTS, 0, ROW_SIZE * ROWS);
  blend();
}

export function writeWeights(output: usize): void {
  for (let i = 0; i < ROWS * WIDTH; i++) {
    const weight = i32(nearest(load<f32>(WEIGHTS + usize(4 * i)) * f32(UNIT)));
    setShort(output, i, max(-0x7fff, min(weight, 0x7fff)));
  }
}
