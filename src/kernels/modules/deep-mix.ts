import { DeepModel } from '../mixing/deep/model';
import { decodeRuns, encodeRuns } from '../mixing/runs';

export function encode(input: usize, length: i32, output: usize): i32 {
  return encodeRuns<DeepModel>(input, length, output);
}

export function decode(input: usize, size: i32, output: usize, length: i32): i32 {
  return decodeRuns<DeepModel>(input, size, output, length);
}
