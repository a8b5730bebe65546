// Sorts the files of a benchmark into those that the paper measured and the rest.
import { basename, dirname } from 'node:path';
import { type BenchFile, readPart } from '../files.js';
import { listed } from '../render/text.js';
import { CALGARY_FILES, type CalgaryFile, matches } from './manifest.js';

/** What comes in an archive of the corpus without being part of it. */
const PAPERWORK =
  /^(\d*_?read_?me|index|licen[cs]e|copying|manifest|(md5|sha\d*|b2|check)?sums?)\b|\.(md5|sha\d*|sfv)(sums?)?$/i;

export interface IdentifiedFile extends BenchFile {
  /** Present if the bytes are those of a Calgary file. */
  original?: CalgaryFile;
  /** `altered` is a Calgary name on other bytes, and `copy` a second file with Calgary bytes. */
  status: 'calgary' | 'altered' | 'copy' | 'other';
}

/** The Calgary files come first, in the paper's order. */
export async function identify(
  found: readonly BenchFile[],
): Promise<{ files: IdentifiedFile[]; notes: string[] }> {
  const all: IdentifiedFile[] = [];
  for (const file of found) all.push(await identifyOne(file));

  const calgary = CALGARY_FILES.flatMap((original) => {
    const copies = all.filter((file) => file.original === original);
    return copies.find((file) => namesake(file) === original) ?? copies.slice(0, 1);
  });
  const folders = new Set(calgary.map(({ path }) => dirname(path)));
  const isPaperwork = ({ path }: BenchFile): boolean =>
    folders.has(dirname(path)) && PAPERWORK.test(basename(path));
  const rest = all
    .filter((file) => !calgary.includes(file))
    .map(({ original, ...file }): IdentifiedFile =>
      original ? { ...file, status: 'copy' } : file,
    );
  const others = rest.filter((file) => !isPaperwork(file));

  const withStatus = (wanted: string): BenchFile[] => others.filter((f) => f.status === wanted);
  const remarks: [readonly BenchFile[], string][] = [
    [rest.filter(isPaperwork), 'Left out of the totals, as not part of the Calgary corpus'],
    [
      withStatus('altered'),
      '* A Calgary name but other bytes (converted line ends?), so not compared with the paper',
    ],
    [withStatus('copy'), 'A second copy of a Calgary file, so not in the Calgary totals'],
  ];
  const notes = remarks
    .filter(([files]) => files.length > 0)
    .map(([files, remark]) => `${remark}: ${listed(files.map(({ name }) => name))}.`);
  return { files: [...calgary, ...others], notes };
}

function namesake({ path }: BenchFile): CalgaryFile | undefined {
  return CALGARY_FILES.find(({ name }) => name === basename(path).toLowerCase());
}

async function identifyOne(file: BenchFile): Promise<IdentifiedFile> {
  const original = CALGARY_FILES.find(({ size }) => size === file.size);
  if (original && matches(original, await readPart(file, 0, file.size))) {
    return { ...file, original, status: 'calgary' };
  }
  return { ...file, status: namesake(file) ? 'altered' : 'other' };
}
