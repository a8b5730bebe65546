// The steps of the trained model, which coding and training share.
import { byteAt } from '../../memory';
import { consultBuckets } from './buckets';
import { advanceContexts, resetContexts } from './contexts';
import { NODE_INPUT, setInput } from './inputs';
import { advanceIntervals, consultIntervals, narrowIntervals, resetIntervals } from './intervals';
import { advanceRecent, consultRecent, noteDecision, resetRecent } from './recent';
import { childOf } from './tree';

export function resetModel(): void {
  resetIntervals();
  resetContexts();
  resetRecent();
}

/** Sets the inputs for the decision at `node`. */
export function consult(node: i32): void {
  consultBuckets(node);
  consultIntervals();
  consultRecent(node);
  setInput(NODE_INPUT, node);
}

/** Returns the child that `bit` leads to. */
export function decide(node: i32, bit: i32): i32 {
  narrowIntervals(node, bit);
  noteDecision(bit);
  return childOf(node, bit);
}

/** Takes in the last of the `length` bytes of `text`, once all its decisions are made. */
export function advance(text: usize, length: i32): void {
  const byte = byteAt(text, length - 1);
  advanceIntervals(byte);
  advanceContexts(byte);
  advanceRecent(text, length);
}
