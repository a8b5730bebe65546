import { QuickModel } from '../mixing/quick-model';
import { decodeRuns, encodeRuns } from '../mixing/runs';

export function encode(input: usize, length: i32, output: usize): i32 {
  return encodeRuns<QuickModel>(input, length, output);
}

export function decode(input: usize, size: i32, output: usize, length: i32): i32 {
  return decodeRuns<QuickModel>(input, size, output, length);
}
