// Finds the valleys of a text (the LMS positions of induced sorting).
//
// A position rises (type S) if the first different symbol after it is greater, and falls (type L)
// otherwise. A valley is a rising position after a falling one. A Lyndon word of two or more
// symbols starts with a valley and ends falling, whatever follows it, so one pass over the plain
// text gives the types of the cyclic factors too.
import { SLICE_WORDS, addBit, resetToEndMark, setWord, wordAt, wordCount } from './bitset';

/** Fills the set `valleys` and returns its size. Reads up to 65 symbols beyond the text. */
export function markValleys<Symbol>(text: usize, length: i32, valleys: usize): i32 {
  const words = wordCount(length);
  for (let to = words; to > 0; to -= SLICE_WORDS) {
    risingSlice<Symbol>(text, length, valleys, max(0, to - SLICE_WORDS), to);
  }
  let count = 0;
  for (let to = words; to > 0; to -= SLICE_WORDS) {
    count += valleysSlice(valleys, max(0, to - SLICE_WORDS), to);
  }
  return count;
}

function valleysSlice(bits: usize, from: i32, to: i32): i32 {
  let count = 0;
  let roseBefore = from > 0 ? wordAt(bits, from - 1) >> 63 : 0;
  for (let index = from; index < to; index++) {
    const rising = wordAt(bits, index);
    const word = rising & ~((rising << 1) | roseBefore);
    setWord(bits, index, word);
    roseBefore = rising >> 63;
    count += i32(popcnt(word));
  }
  return count;
}

function risingSlice<Symbol>(text: usize, length: i32, rising: usize, from: i32, to: i32): void {
  let risesAfter = to < wordCount(length) ? wordAt(rising, to) & 1 : 0;
  for (let index = to - 1; index >= from; index--) {
    let less: u64 = 0;
    let equal: u64 = 0;
    for (let lane = 0; lane < 64; lane += 16 >> alignof<Symbol>()) {
      const address = text + usize(((index << 6) + lane) << alignof<Symbol>());
      const here = v128.load(address);
      const next = v128.load(address + sizeof<Symbol>());
      less |= (<u64>v128.bitmask<Symbol>(v128.lt<Symbol>(here, next))) << lane;
      equal |= (<u64>v128.bitmask<Symbol>(v128.eq<Symbol>(here, next))) << lane;
    }
    const withSuccessor = length - 1 - (index << 6);
    if (withSuccessor < 64) {
      const inside = ((<u64>1) << max(withSuccessor, 0)) - 1;
      less &= inside;
      equal &= inside;
    }
    // A run of equal symbols takes the type of its last one: spread it down, doubling the reach.
    let word = less | (equal & (risesAfter << 63));
    for (let reach = 1; reach < 64; reach <<= 1) {
      word |= equal & (word >> reach);
      equal &= equal >> reach;
    }
    setWord(rising, index, word);
    risesAfter = word & 1;
  }
}

/** Makes `nameStarts` the set of the numbers of the valleys that start a factor, and `count`. */
export function markNameFactors(
  length: i32,
  starts: usize,
  valleys: usize,
  count: i32,
  nameStarts: usize,
): void {
  resetToEndMark(nameStarts, count);
  const words = wordCount(length);
  for (let from = 0, before = 0; from < words; from += SLICE_WORDS) {
    before = factorsSlice(
      starts,
      valleys,
      nameStarts,
      before,
      from,
      min(from + SLICE_WORDS, words),
    );
  }
}

function factorsSlice(
  starts: usize,
  valleys: usize,
  nameStarts: usize,
  before: i32,
  from: i32,
  to: i32,
): i32 {
  for (let index = from; index < to; index++) {
    const valleysWord = wordAt(valleys, index);
    for (let word = valleysWord & wordAt(starts, index); word != 0; word &= word - 1) {
      addBit(nameStarts, before + i32(popcnt(valleysWord & (word - 1) & ~word)));
    }
    before += i32(popcnt(valleysWord));
  }
  return before;
}
