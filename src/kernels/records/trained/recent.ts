// What the record itself has shown so far: the latest decisions after this byte, and a repeat.
//
// Each entry carries the number of the record that wrote it, so nothing is cleared between records.
import { byteAt, intAddress, intAt, setInt } from '../../memory';
import { HISTORY_INPUT, REPEAT_INPUT, classOfLength, setInput } from './inputs';
import { pathOf } from './tree';

const HISTORY_BITS: i32 = 12;
const PLACE_BITS: i32 = 12;
const MAX_STAMP: i32 = 255;
/** The bytes that must agree for a repeat to be followed. */
const LEAST_REPEAT: i32 = 3;
const MOST_CHECKED: i32 = 20;

/** An entry is the stamp, the byte and the node, and a 1 followed by up to four decisions. */
const HISTORY_TABLE = memory.data(4 << HISTORY_BITS, 64);
/** An entry is the stamp, and the position after the last bytes with that hash. */
const PLACES = memory.data(4 << PLACE_BITS, 64);

let stamp: i32 = 0;
/** The last four bytes. */
let latest: i32 = 0;
/** For the decision in hand: the entry of its history, and where that belongs. */
let entry: i32 = 0;
let entryAddress: usize = 0;
/** Where the repeat goes on, and how long it has been; 0 for none. */
let repeatAt: i32 = 0;
let repeatLength: i32 = 0;
/** The rest of the path that the repeat expects, and its input but for that; 0 once it fails. */
let expected: i32 = 0;
let repeatValue: i32 = 0;

export function resetRecent(): void {
  if (stamp == MAX_STAMP) {
    memory.fill(HISTORY_TABLE, 0, 4 << HISTORY_BITS);
    memory.fill(PLACES, 0, 4 << PLACE_BITS);
    stamp = 0;
  }
  stamp++;
  latest = repeatAt = repeatLength = repeatValue = 0;
}

export function consultRecent(node: i32): void {
  const context = ((latest & 0xff) << 8) | node;
  entryAddress = intAddress(HISTORY_TABLE, (context * 0x9e3779b1) >>> (32 - HISTORY_BITS));
  const blank = (stamp << 24) | (context << 8) | 1;
  const stored = load<i32>(entryAddress);
  entry = select(blank, stored, (stored ^ blank) >>> 8);
  setInput(HISTORY_INPUT, entry & 31);
  setInput(REPEAT_INPUT, select(repeatValue + (expected & 1), 0, repeatValue));
}

export function noteDecision(bit: i32): void {
  // Once the history is full, its leading 1 stays and the oldest decision drops out.
  store<i32>(entryAddress, (entry & ~15) | (((entry << 1) | bit) & 31));
  repeatValue = select(0, repeatValue, (expected ^ bit) & 1);
  expected >>= 1;
}

function agreement(text: usize, earlier: i32, later: i32): i32 {
  const most = min(earlier, MOST_CHECKED);
  let length = 0;
  while (length < most && byteAt(text, earlier - length - 1) == byteAt(text, later - length - 1)) {
    length++;
  }
  return length;
}

/** `text` has `length` bytes, of which the last is new. */
export function advanceRecent(text: usize, length: i32): void {
  latest = (latest << 8) | byteAt(text, length - 1);

  const slot = ((latest & 0xffffff) * 0x9e3779b1) >>> (32 - PLACE_BITS);
  const place = intAt(PLACES, slot);
  setInt(PLACES, slot, (stamp << 24) | (length & 0xffffff));
  if (repeatValue != 0) {
    repeatAt++;
    repeatLength++;
  } else {
    repeatAt = select(place & 0xffffff, 0, place >>> 24 == stamp);
    repeatLength = agreement(text, repeatAt, length);
  }
  repeatValue = 0;
  if (repeatLength < LEAST_REPEAT) return;
  repeatValue = 2 * classOfLength(repeatLength);
  expected = pathOf(byteAt(text, repeatAt));
}
