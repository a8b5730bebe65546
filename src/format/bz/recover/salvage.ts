import type { Task } from '../../../engine/codec.js';
import { BwtsError } from '../../../errors.js';
import { type CodedBlock, decodeBlock } from '../block.js';

/** Decodes a block, and gives no bytes for one that is damaged. */
export const salvageBlock: Task<CodedBlock, { bytes?: Uint8Array }> = {
  name: 'salvage block',
  run: (block) => unless(['DAMAGED'], () => decodeBlock.run(block)) ?? {},
};

/** The result of `action`, or nothing if it fails with one of these codes. */
export function unless<Result>(
  codes: BwtsError['code'][],
  action: () => Result,
): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof BwtsError && codes.includes(error.code)) return undefined;
    throw error;
  }
}
