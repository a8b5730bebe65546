// The coder that follows the sort. Its exports are those of `CoderExports` in src/records/coder.ts.
import { byteAt, setByte } from '../memory';
import { meetsEnding, passEnding, position } from '../records/coder';
import { codeSortedByte } from '../records/sorted-model';

export { finishEncoder, startDecoder, startEncoder } from '../records/coder';
export {
  buildSortedModel as buildTables,
  resetSortedModel as resetModel,
} from '../records/sorted-model';

export function tablesEnd(): usize {
  return __heap_base;
}

export function encodeSlice(text: usize, from: i32, to: i32): i32 {
  for (let i = from; i < to; i++) {
    passEnding();
    codeSortedByte(false, byteAt(text, i));
  }
  return position;
}

export function decodeSlice(text: usize, from: i32, to: i32): i32 {
  for (let i = from; i < to; i++) {
    if (meetsEnding()) return i;
    setByte(text, i, codeSortedByte(true, 0));
  }
  return to;
}
