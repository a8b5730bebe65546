// The deep model's contexts for the class of a run's length, which is coded in unary.
import { intAt } from '../../memory';
import { rankOf } from '../../move-to-front';
import { classOf, hashOfPair, scaled } from '../contexts';
import { ask, codeAsked, finalWeightSet, remember, weightSet } from './network';
import { CLASS_TRAILS, MEAN_LOGS, classTrail, farLength, farRank, frontOfList } from './past';
import { nearLength, nearRank, recentByte, recentClassesOf, recentRunsOf } from './past';

const FIRST_GROUP: i32 = 6;

export function resetLengths(): void {
  remember(FIRST_GROUP, 400, 13, 128, 6);
  remember(FIRST_GROUP + 1, 16, 80, 250, 250);
  remember(FIRST_GROUP + 2, 100, 32, 51, 250);
}

/** Whether each of the last `count` classes of a trail was below, at or above `size`, in base 3. */
function compared(trail: i32, size: i32, count: i32): i32 {
  let digits = 0;
  for (let i = 0; i < count; i++, trail >>= 3) {
    digits = 3 * digits + <i32>((trail & 7) >= size) + <i32>((trail & 7) > size);
  }
  return digits;
}

function askAt(group: i32, place: i32, a: i32, b: i32, c: i32, d: i32): void {
  ask(FIRST_GROUP + group, 16 * a + place, 16 * b + place, 16 * c + place, 16 * d + place);
}

export function codeDeepClass(decoding: bool, byte: i32, length: i32, longest: i32): i32 {
  const rank = min(scaled(rankOf(frontOfList(), byte)), 11);
  const runs = recentRunsOf(byte);
  const inSixteen = min(popcnt(runs & 0xffff), 8);
  const trail = intAt(CLASS_TRAILS, byte);
  const mean = min((intAt(MEAN_LOGS, byte) * 5) >> 8, 15);
  const near = min((nearLength * 3) >> 8, 7);
  const far = min((farLength * 6) >> 8, 15) * 16 + min((farRank * 3) >> 8, 15);
  const classSum = min(scaled(recentClassesOf(byte)), 15);
  const pair = hashOfPair(byte, recentByte(0), 10);

  let size = 0;
  for (const largest = classOf(longest); size < largest; size++) {
    const place = min(size, 15);
    const early = min(size, 3);
    askAt(0, place, mean * 12 + rank, byte, inSixteen * 16 + classSum, 0);
    askAt(
      1,
      place,
      pair,
      ((trail & 7) * 8 + (classTrail & 7)) * 5 + min(rank, 4),
      far,
      min(popcnt(runs), 16) * 8 + near,
    );
    askAt(
      2,
      place,
      byte * 4 + min(inSixteen, 3),
      recentByte(0),
      byte * 4 + min(classTrail & 7, 3),
      compared(trail, size, 3) * 27 + compared(classTrail, size, 3),
    );
    const isLonger = codeAsked(
      decoding,
      <i32>(length >> size > 1),
      FIRST_GROUP,
      3,
      i32x4(64 << 16, 0, 0, 0),
      weightSet(4, place),
      weightSet(5, early * 12 + rank),
      weightSet(6, min(size, 7) * 8 + (classTrail & 7)),
      weightSet(7, early * 8 + min((nearRank * 13) >> 11, 7)),
      finalWeightSet(1, place),
    );
    if (!isLonger) break;
  }
  return size;
}
