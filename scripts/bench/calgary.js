// How long `bwts bench` takes over the whole Calgary corpus, as a process.
import { calgaryDir } from '../../test/support/corpus.js';
import { bwts, median, roundsOf } from './timing.js';

export async function measure() {
  if (!calgaryDir) return [];
  const value = median(roundsOf([[...bwts, 'bench', calgaryDir]], 3).flat());
  return [{ name: 'bwts bench calgary/', unit: 's', value, target: 15 }];
}
