import type { Codec } from '../engine/codec.js';
import { Failure } from './failure.js';
import type { BijectiveFlags, OutputFlags, WorkFlags } from './file-options.js';

/** The codec for --bijective, or nothing without that flag. */
export async function bijectiveCodecFor(
  _direction: 'compress' | 'decompress',
  _names: string[],
  flags: BijectiveFlags & WorkFlags & OutputFlags,
): Promise<Codec | undefined> {
  if (flags.bijective || flags.model) throw new Failure('--bijective is not built yet');
  return undefined;
}
