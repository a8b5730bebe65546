// From a block's bits to the last column of its sort: Huffman codes, runs of rank 0 and
// move-to-front, in one loop. Digits of runs and low ranks come in no order that a processor can
// predict, so both take the same steps: shuffle the front of the list, and write its first byte.
import { DAMAGED } from '../memory';
import { FRONT, listAddress, promoteFromBack, promoteInFront, resetList } from '../move-to-front';
import { bitsAt, mirror, origin, position, seek, startBits } from './bits';
import { GROUP } from './layout';
import {
  LENGTH_BITS,
  LENGTH_MASK,
  entryFor,
  readTables,
  selectorCount,
  symbolCount,
  tableForGroup,
} from './read-tables';

const GOES_ON: i32 = 0;
const ENDED: i32 = 1;

let target: usize = 0;
/** What a digit of 1 is worth at this point of a run. */
let digitWeight: i32 = 1;

/** The bit at which the last call stopped. If that is past the input, its result means nothing. */
export function bitsUsed(): i32 {
  return position;
}

/**
 * Decodes from bit `start` of the input, and returns the length of the column. `output` needs room
 * for `limit` + 1,024 bytes, and `scratch` for `length`.
 */
export function decodeColumn(
  input: usize,
  length: i32,
  start: i32,
  output: usize,
  limit: i32,
  scratch: usize,
): i32 {
  mirror(input, length, scratch);
  startBits(scratch + <usize>length);
  seek(start);
  const end = 8 * length;
  resetList();
  if (!readTables(end)) return DAMAGED;
  target = output;
  digitWeight = 1;
  const full = output + <usize>limit;
  const lastSymbol = symbolCount - 1;
  const firstRare = min(FRONT + 1, lastSymbol);
  for (let group = 0; group < selectorCount && position <= end; group++) {
    const outcome = groupSlice(tableForGroup(group), origin, firstRare, lastSymbol, full);
    if (outcome == DAMAGED || target > full) break;
    if (outcome == ENDED) return <i32>(target - output);
  }
  return DAMAGED;
}

// What the loop needs comes in as arguments, or V8 would work it out again for every symbol.
function groupSlice(
  table: usize,
  mirrorEnd: usize,
  firstRare: i32,
  lastSymbol: i32,
  full: usize,
): i32 {
  let front = v128.load(listAddress());
  let at = position;
  let write = target;
  let weight = digitWeight;
  let bits = bitsAt(mirrorEnd, at);
  let outcome = GOES_ON;
  for (let left = GROUP; left > 0; left--) {
    const entry = entryFor(table, bits);
    // Loading from the old position lets the load run beside the look-up.
    bits = bitsAt(mirrorEnd, at) << u64(u32(entry));
    at += entry & LENGTH_MASK;
    const symbol = entry >> LENGTH_BITS;
    if (symbol >= firstRare) {
      if (symbol >= lastSymbol) {
        outcome = symbol == lastSymbol ? ENDED : DAMAGED;
        break;
      }
      front = promoteFromBack(front, symbol - 1);
      v128.store8_lane(write++, front, 0);
      weight = 1;
      continue;
    }
    front = promoteInFront(front, symbol);
    const copies = i8x16.swizzle(front, i8x16.splat(0));
    v128.store(write, copies);
    const isDigit = (symbol - 2) >> 31;
    const count = <usize>((((weight << symbol) - 1) & isDigit) + 1);
    weight = ((2 * weight - 1) & isDigit) + 1;
    if (count > 16) {
      if (write + count > full) {
        outcome = DAMAGED;
        break;
      }
      for (let done: usize = 16; done < count; done += 16) v128.store(write + done, copies);
    }
    write += count;
  }
  v128.store(listAddress(), front);
  seek(at);
  target = write;
  digitWeight = weight;
  return outcome;
}
