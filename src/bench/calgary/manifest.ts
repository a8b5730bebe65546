// The Calgary corpus, and the sizes that Gil and Scott published for it.
import { createHash } from 'node:crypto';
import manifest from '../../../corpus/calgary.json' with { type: 'json' };

/** Compressed bytes with each transform. */
export interface Pair {
  bwt: number;
  bwts: number;
}

export interface CorpusFile {
  name: string;
  size: number;
  sha256: string;
}

export interface CalgaryFile extends CorpusFile {
  published: Pair;
}

export const CALGARY_FILES: readonly CalgaryFile[] = manifest.files;
export const CALGARY_SOURCE: string = manifest.source;

export function matches(file: CorpusFile, bytes: Uint8Array): boolean {
  return createHash('sha256').update(bytes).digest('hex') === file.sha256;
}
