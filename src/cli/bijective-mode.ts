// What --bijective and --model mean to compress and decompress.
import type { Codec } from '../engine/codec.js';
import { Failure } from './failure.js';
import { type BijectiveFlags, type OutputFlags, type WorkFlags, limitsOf } from './file-options.js';
import { chosenOutput } from './outputs.js';

/** The codec for --bijective, or nothing without that flag. */
export async function bijectiveCodecFor(
  direction: 'compress' | 'decompress',
  names: string[],
  flags: BijectiveFlags & WorkFlags & OutputFlags,
): Promise<Codec | undefined> {
  if (flags.model !== undefined) throw new Failure('--model is not built yet');
  if (!flags.bijective) return undefined;
  if (direction === 'compress') refuseJoining(names, flags);
  const { wholeDecoder, wholeEncoder } = await import('../records/whole-input.js');
  const { BIJECTIVE_LIMITS: limits } = await import('../records/bijection.js');
  const { sortAndCodeTask: task } = await import('../records/sorted.js');
  if (direction === 'compress') return wholeEncoder({ task, limits });
  const maxOutput = flags.maxOutput ?? limits.defaultOutput;
  return wholeDecoder({ task, limits }, limitsOf({ ...flags, maxOutput }));
}

/** Nothing marks where one code ends, so two in a row would decode as something else. */
function refuseJoining(names: string[], flags: WorkFlags & OutputFlags): void {
  const output = chosenOutput(flags);
  if (output === undefined || output === '/dev/null') return;
  if (names.length <= 1 && !flags.recursive) return;
  throw new Failure('--bijective outputs cannot be joined; give one file, or leave out -c and -o');
}
