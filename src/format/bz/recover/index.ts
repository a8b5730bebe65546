// Saves the intact blocks of a damaged file, and tells what is lost.
import { type Codec, type Step, work } from '../../../engine/codec.js';
import type { Limits } from '../../../engine/limits.js';
import { BwtsError } from '../../../errors.js';
import { startsBzip2 } from '../../bzip2/index.js';
import { SIGNATURE_SIZE, unknownFormat } from '../../foreign.js';
import { memoryFor, usesOutsideStage } from '../block.js';
import { startsMember } from '../decoder.js';
import { type BlockHeader, extendChain } from '../records.js';
import { bzip2Steps, hasBzip2Magic } from './bzip2.js';
import { Ledger } from './ledger.js';
import { type Kept, ownRuns } from './lineage.js';
import { type RandomAccess, isZeroFrom } from './random-access.js';
import { type Run, findRuns, offsetOf, recordsOf } from './runs.js';
import { salvageBlock, unless } from './salvage.js';
import { type Located, Wreck } from './wreck.js';

export { type RandomAccess, bytesAt } from './random-access.js';
export type { Ledger, Loss } from './ledger.js';

export interface RecoveryOptions {
  /** Write zeros in place of what is lost, where its length is known. */
  fill?: boolean;
  /** Called with each further amount of the file that has been dealt with. */
  onProgress?(bytes: number): void;
}

export interface Recovery {
  /** Reads the file by itself, so give it no input. It can be run once. */
  codec: Codec;
  /** Complete when the codec has finished. */
  ledger: Ledger;
  /** Records that seem to be those of a .bz file stored inside a damaged block. */
  leftOut: Run[];
}

/** Surveys the whole file at once, and throws if there is no record in it. */
export function recovery(
  file: RandomAccess,
  limits: Limits,
  options: RecoveryOptions = {},
): Recovery {
  const ledger = new Ledger(options.fill ?? false, limits.maxOutputSize);
  const head = file.read(0, SIGNATURE_SIZE);
  const wreck = new Wreck(file, limits);
  const runs = findRuns(wreck);
  if (!startsMember(head) && runs.every(({ blocks }) => blocks === 0) && hasBzip2Magic(file)) {
    return { codec: () => bzip2Steps(file, ledger, options.onProgress), ledger, leftOut: [] };
  }
  if (runs.length === 0) throw nothingIn(head);
  const kept = ownRuns(wreck, runs);
  const keptRuns = new Set(kept.map(({ run }) => run));

  function* codec(): Generator<Step> {
    for (const { hasGap, runs } of byMember(kept)) {
      if (hasGap) yield { finish: () => ledger.loseUnknown() };
      yield* stepsFor(runs, wreck, ledger, options);
    }
    const { isClosed, end } = kept.at(-1)!.run;
    if (!isClosed || !isZeroFrom(file, end)) yield { finish: () => ledger.loseUnknown() };
  }
  return { codec, ledger, leftOut: runs.filter((run) => run.blocks > 0 && !keptRuns.has(run)) };
}

function nothingIn(head: Uint8Array): BwtsError {
  if (!startsMember(head) && !startsBzip2(head)) return unknownFormat(head, 'bwts or bzip2');
  return new BwtsError('DAMAGED', 'no block is left to save');
}

function byMember(kept: readonly Kept[]): { hasGap: boolean; runs: Run[] }[] {
  const members: { hasGap: boolean; runs: Run[] }[] = [];
  for (const { run, isSameMember, hasGap } of kept) {
    if (isSameMember) members.at(-1)!.runs.push(run);
    else members.push({ hasGap, runs: [run] });
  }
  for (const { runs } of members) runs.sort((a, b) => a.from - b.from);
  return members;
}

function* stepsFor(
  runs: readonly Run[],
  wreck: Wreck,
  ledger: Ledger,
  { onProgress }: RecoveryOptions,
): Generator<Step> {
  let reached = 0;
  /** Unknown once a header is lost. */
  let chain: number | undefined = 0;
  for (const run of runs) {
    for (const located of recordsOf(wreck, run)) {
      const { record, isMended } = located;
      const offset = offsetOf(located);
      if (isMended) ledger.mended++;
      if (offset > reached) {
        const missing = offset - reached;
        yield { finish: () => ledger.lose(missing) };
        chain = undefined;
      }
      if (record.kind === 'end') {
        if (!isMended && chain !== undefined && chain !== record.chain) ledger.isInDoubt = true;
        [reached, chain] = [0, 0];
      } else if (offset >= reached) {
        yield blockStep(wreck, located, record, ledger, () => onProgress?.(record.codedSize));
        reached = offset + record.size;
        if (chain !== undefined) chain = extendChain(chain, record.crc);
      }
    }
  }
}

function blockStep(
  { file }: Wreck,
  { position, length }: Located,
  { stages, size, codedSize, crc }: BlockHeader,
  ledger: Ledger,
  onDone: () => void,
): Step {
  const memory = unless(['DAMAGED'], () => memoryFor(stages, size));
  const isCutOff = position + length + codedSize > file.size;
  if (memory === undefined || isCutOff) return { finish: () => ledger.lose(size) };
  return work({
    task: salvageBlock,
    job: { stages, size, crc, bytes: file.read(position + length, codedSize) },
    size,
    memory,
    staysHere: usesOutsideStage(stages),
    finish({ bytes }) {
      onDone();
      return bytes ? ledger.save([bytes], size) : ledger.lose(size);
    },
  });
}
