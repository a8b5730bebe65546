// Probabilities (out of 65,536) and their logits (in 256ths), by tables made with integers alone.
import { setShort, shortAt } from '../memory';

export const MAX_LOGIT: i32 = 2047;
/** e^(-1/256), out of 2^32. */
const DECAY: u64 = 4278222805;

const PROBABILITIES = memory.data(2 * 4096, 16);
const LOGITS = memory.data(2 * 4096, 16);

export function buildLogisticTables(): void {
  const one: u64 = 1 << 32;
  let odds = one;
  for (let logit = 0; logit <= MAX_LOGIT; logit++) {
    const probability = <i32>((one << 16) / (one + odds));
    setShort(PROBABILITIES, MAX_LOGIT + logit, probability);
    setShort(PROBABILITIES, MAX_LOGIT - logit, 65536 - probability);
    odds = (odds * DECAY) >> 32;
  }
  for (let step = 2048, logit = 0; step < 4096; step++) {
    while (logit < MAX_LOGIT && squash(logit) < 16 * step + 8) logit++;
    setShort(LOGITS, step, logit);
    setShort(LOGITS, 4095 - step, -logit);
  }
}

/** From 23 to 65,513, whatever the logit: every decision narrows the interval, and none closes it. */
export function squash(logit: i32): i32 {
  return shortAt(PROBABILITIES, MAX_LOGIT + max(-MAX_LOGIT, min(logit, MAX_LOGIT)));
}

/** Where to find the logit of a probability out of 32,768, as counters hold it. */
export function logitAddress(probability: i32): usize {
  return LOGITS + <usize>((probability >> 3) << 1);
}
