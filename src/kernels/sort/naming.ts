// Cuts the factors at their valleys and gives each stretch a name: a number that keeps the order
// of the stretches, and that only equal stretches share.
import { SLICE, intAddress, intAt, setInt } from '../memory';
import { lowestPosition, nextInEither, wordAt, wordCount } from './bitset';
import { cursorsAtHeads, cursorsAtTails, findBounds } from './buckets';
import { POSITION_MASK, VALLEY, induceFalling, induceRising } from './induce';
import { placeUnsortedSeeds } from './seeds';
import { sameBytes, symbolAddress, symbolAt } from './symbols';

const BATCH: i32 = 256;
const LENGTHS = memory.data(4 * BATCH, 16);
const FIRST_SYMBOLS = memory.data(4 * BATCH, 16);

let previousValley: i32 = 0;
let previousLength: i32 = 0;
let previousSymbol: i32 = 0;

/** Where `nameStretches` leaves its result. Valleys are never adjacent, so halves are distinct. */
export function nameOfValley(rows: usize, count: i32, valley: i32): i32 {
  return intAt(rows, count + (valley >> 1));
}

/** Names the stretch at each of the `count` valleys, and returns the number of names. */
export function nameStretches<Symbol>(
  text: usize,
  length: i32,
  alphabet: i32,
  starts: usize,
  valleys: usize,
  count: i32,
  rows: usize,
  bounds: usize,
): i32 {
  findBounds<Symbol>(text, length, alphabet, bounds);
  placeUnsortedSeeds<Symbol>(text, length, starts, valleys, rows, bounds, alphabet);
  induceFalling<Symbol>(text, length, rows, cursorsAtHeads(bounds, alphabet), false);
  induceRising<Symbol>(text, length, rows, cursorsAtTails(bounds, alphabet), false);

  for (let from = 0, kept = 0; from < length; from += SLICE) {
    kept = keepValleysSlice(rows, kept, from, min(from + SLICE, length));
  }
  let names = 0;
  previousLength = 0;
  for (let from = 0; from < count; from += BATCH) {
    const size = min(BATCH, count - from);
    const sorted = intAddress(rows, from);
    names = nameSlice<Symbol>(text, starts, valleys, sorted, size, intAddress(rows, count), names);
  }
  return names;
}

function keepValleysSlice(rows: usize, kept: i32, from: i32, to: i32): i32 {
  for (let row = from; row < to; row++) {
    const entry = intAt(rows, row);
    setInt(rows, kept, entry & POSITION_MASK);
    kept += <i32>((entry & VALLEY) != 0);
  }
  return kept;
}

// The valley that ends a stretch is left out of the comparison: it begins the next name.
function nameSlice<Symbol>(
  text: usize,
  starts: usize,
  valleys: usize,
  sorted: usize,
  size: i32,
  namesByHalf: usize,
  names: i32,
): i32 {
  for (let i = 0; i < size; i++) {
    const valley = intAt(sorted, i);
    setInt(LENGTHS, i, nextInEither(starts, valleys, valley) - valley);
    setInt(FIRST_SYMBOLS, i, symbolAt<Symbol>(text, valley));
  }
  let lastValley = previousValley;
  let lastLength = previousLength;
  let lastSymbol = previousSymbol;
  for (let i = 0; i < size; i++) {
    const valley = intAt(sorted, i);
    const length = intAt(LENGTHS, i);
    const symbol = intAt(FIRST_SYMBOLS, i);
    const same =
      ((length ^ lastLength) | (symbol ^ lastSymbol)) == 0 &&
      sameBytes(
        symbolAddress<Symbol>(text, valley),
        symbolAddress<Symbol>(text, lastValley),
        length << alignof<Symbol>(),
      );
    names += <i32>!same;
    setInt(namesByHalf, valley >> 1, names - 1);
    lastValley = valley;
    lastLength = length;
    lastSymbol = symbol;
  }
  previousValley = lastValley;
  previousLength = lastLength;
  previousSymbol = lastSymbol;
  return names;
}

/** Packs the result of `nameStretches` into `rows[count..2 * count)`, in text order. */
export function packNames(length: i32, valleys: usize, count: i32, rows: usize): void {
  const words = wordCount(length);
  for (let from = 0, next = count; from < words; from += SLICE >> 6) {
    next = packNamesSlice(valleys, count, rows, next, from, min(from + (SLICE >> 6), words));
  }
}

function packNamesSlice(
  valleys: usize,
  count: i32,
  rows: usize,
  next: i32,
  from: i32,
  to: i32,
): i32 {
  for (let index = from; index < to; index++) {
    for (let word = wordAt(valleys, index); word != 0; word &= word - 1) {
      setInt(rows, next++, nameOfValley(rows, count, lowestPosition(index, word)));
    }
  }
  return next;
}
