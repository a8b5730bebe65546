import kernel from '../generated/kernels/bijective.js';
import { Arena } from './arena.js';
import { Coder } from './coder.js';

let coder: Coder | undefined;

/** The coder for sorted bytes. It keeps nothing between calls, so one serves every caller. */
export function sortedCoder(): Coder {
  return (coder ??= new Coder(() => new Arena(kernel)));
}
