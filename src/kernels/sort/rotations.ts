// Sorts the rotations of Lyndon factors in linear time, by induced sorting (Bannai, Kärkkäinen,
// Köppl and Piątkowski, CPM 2021, after Nong, Zhang and Chan).
//
// The names of the stretches between valleys form a text of at most half the length, whose Lyndon
// factors are the images of this text's. Sorting it orders the valleys, and two passes induce the
// other rotations from those. A factor of one symbol has no valley and joins no recursion: its
// row lies between the falling and the rising rotations of its bucket.
import { SLICE, byteAt, intAddress, intAt, postAdd, setByte, setInt } from '../memory';
import {
  addBit,
  bitsetSize,
  lowestPosition,
  nextBit,
  resetToEndMark,
  wordAt,
  wordCount,
} from './bitset';
import { cursorsAtHeads, cursorsAtTails, findBounds } from './buckets';
import { nameThroughDictionary } from './dictionary';
import { induceFalling, induceRising } from './induce';
import { nameStretches, packNames } from './naming';
import { placeSortedSeeds } from './seeds';
import { symbolAt } from './symbols';
import { markValleys } from './valleys';

const BYTE_BOUNDS = memory.data(4 * (2 * 256 + 1), 16);
const SLICE_WORDS: i32 = SLICE >> 6;

/**
 * Fills `rows` with the sorted rotations of the factors in `starts`: their last bytes for a text
 * of bytes (which is spoilt), or else their positions. The sets of this level and those below it
 * follow `starts` in memory; a text of names keeps its buckets in `spare`.
 */
export function sortRotations<Symbol>(
  text: usize,
  length: i32,
  alphabet: i32,
  starts: usize,
  rows: usize,
  spare: usize,
): void {
  const isTop = sizeof<Symbol>() == 1;
  const bounds = isTop ? BYTE_BOUNDS : spare;
  const valleys = starts + bitsetSize(length);
  const count = markValleys<Symbol>(text, length, valleys);

  if (count > 0) {
    const names = intAddress(rows, count);
    if (isTop) spare = intAddress(names, count);
    let nameCount = isTop ? nameThroughDictionary(text, starts, valleys, count, rows, spare) : 0;
    let allDiffer = false;
    if (nameCount == 0) {
      nameCount = nameStretches<Symbol>(
        text,
        length,
        alphabet,
        starts,
        valleys,
        count,
        rows,
        bounds,
      );
      packNames(length, valleys, count, rows);
      allDiffer = nameCount == count;
    }
    if (allDiffer) {
      for (let from = 0; from < count; from += SLICE) {
        invertSlice(names, rows, from, min(from + SLICE, count));
      }
    } else {
      const nameStarts = valleys + bitsetSize(length);
      markNameFactors(length, starts, valleys, count, nameStarts);
      sortRotations<i32>(names, count, nameCount, nameStarts, rows, spare);
    }
  }

  findBounds<Symbol>(text, length, alphabet, bounds);
  placeSortedSeeds<Symbol>(text, length, starts, valleys, count, rows, bounds, alphabet);
  const heads = cursorsAtHeads(bounds, alphabet);
  induceFalling<Symbol>(text, length, rows, heads, isTop);
  const words = wordCount(length);
  for (let from = 0; from < words; from += SLICE_WORDS) {
    const to = min(from + SLICE_WORDS, words);
    closeFactorsSlice<Symbol>(text, length, starts, valleys, rows, heads, from, to);
  }
  induceRising<Symbol>(text, length, rows, cursorsAtTails(bounds, alphabet), isTop);
}

function invertSlice(names: usize, rows: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) setInt(rows, intAt(names, i), i);
}

function markNameFactors(
  length: i32,
  starts: usize,
  valleys: usize,
  count: i32,
  nameStarts: usize,
): void {
  resetToEndMark(nameStarts, count);
  for (let index = 0, before = 0; index < wordCount(length); index++) {
    const valleysWord = wordAt(valleys, index);
    for (let word = valleysWord & wordAt(starts, index); word != 0; word &= word - 1) {
      addBit(nameStarts, before + <i32>popcnt(valleysWord & (word - 1) & ~word));
    }
    before += <i32>popcnt(valleysWord);
  }
}

// Between the passes: places the factors of one symbol. In a text of bytes it also copies each
// longer factor's last byte to just before its first, where the second pass will look for it.
// What that overwrites ends another factor, and the first pass is done with it.
function closeFactorsSlice<Symbol>(
  text: usize,
  length: i32,
  starts: usize,
  valleys: usize,
  rows: usize,
  heads: usize,
  from: i32,
  to: i32,
): void {
  for (let index = from; index < to; index++) {
    const valleysWord = wordAt(valleys, index);
    for (let word = wordAt(starts, index); word != 0; word &= word - 1) {
      const start = lowestPosition(index, word);
      if ((valleysWord >> start) & 1) {
        if (sizeof<Symbol>() == 1)
          setByte(text, start - 1, byteAt(text, nextBit(starts, start) - 1));
      } else if (start < length) {
        const symbol = symbolAt<Symbol>(text, start);
        setInt(rows, postAdd(heads, symbol, 1), sizeof<Symbol>() == 1 ? symbol : start);
      }
    }
  }
}
