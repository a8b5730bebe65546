// Contexts that are not just the latest bytes: words, and the place in the record's layout.
import { setInt } from '../../memory';
import { POSITION_INPUT, SHAPE_INPUT, classOfLength, setInput } from './inputs';
import { separator } from './tree';

const MARK: i32 = 0;
const DIGIT: i32 = 1;
const CAPITAL: i32 = 2;
const LETTER: i32 = 3;

const HASHES = memory.data(16, 16);

let position: i32 = 0;
/** The kinds of the latest bytes, two bits each. */
let kinds: i32 = 0;
/** A token is a run of letters and digits. Its hash ignores case. */
let token: i32 = 0;
let tokenLength: i32 = 0;
let lastToken: i32 = 0;
/** The latest marks, a byte each. */
let marks: i32 = 0;
/** A hash of all the marks so far that separate fields. */
let field: i32 = 0;

function mixed(hash: i32, value: i32): i32 {
  const product = (hash + value + 1) * 0x2f0b4c47;
  return product ^ (product >>> 15);
}

function kindOf(byte: i32): i32 {
  if (u32(byte - 0x61) < 26 || byte >= 0x80) return LETTER;
  if (u32(byte - 0x41) < 26) return CAPITAL;
  return u32(byte - 0x30) < 10 ? DIGIT : MARK;
}

function separatesFields(byte: i32): bool {
  // Tab " , / : ; = |
  return byte == 0x7c || (byte < 64 && ((0x2c00900400000200 >> i64(byte)) & 1) != 0);
}

/** The contexts: two tokens, a token and the mark before it, its field too, and the layout alone. */
function publish(): void {
  setInt(HASHES, 0, mixed(mixed(lastToken, token), select(0, marks & 0xff, tokenLength)));
  setInt(HASHES, 1, mixed(mixed(1, token), marks & 0xff));
  setInt(HASHES, 2, mixed(mixed(mixed(2, field), token), marks & 0xff));
  setInt(HASHES, 3, mixed(mixed(mixed(3, marks), tokenLength), kinds & 15));
  setInput(POSITION_INPUT, classOfLength(position));
  setInput(SHAPE_INPUT, 4 * min(tokenLength, 7) + (kinds & 3));
}

export function resetContexts(): void {
  position = kinds = token = tokenLength = lastToken = marks = field = 0;
  publish();
}

export function advanceContexts(byte: i32): void {
  if (byte == separator) return resetContexts();
  const kind = kindOf(byte);
  position++;
  kinds = (kinds << 2) | kind;
  if (kind != MARK) {
    token = mixed(token, select(byte | 0x20, byte, kind == CAPITAL));
    tokenLength++;
  } else {
    if (tokenLength > 0) lastToken = token;
    token = tokenLength = 0;
    marks = (marks << 8) | byte;
    if (separatesFields(byte)) field = mixed(field, byte);
  }
  publish();
}

/** A key for each of the four contexts, at the node of one decision. */
export function contextKeys(node: i32): v128 {
  return i32x4.add(v128.load(HASHES), i32x4.splat(node * 0x9e3779b1));
}
