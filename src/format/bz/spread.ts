// Coding one block on several threads, when its last stage works in parts. The bytes are the same
// as from one thread.
import type { Runner, Task } from '../../engine/codec.js';
import { stageWithId } from '../../pipeline/registry.js';
import { sizeBounds } from '../../pipeline/run.js';
import type { AppliedStage } from '../../pipeline/stage.js';
import { concat, discard } from '../../runtime/bytes.js';
import { crc32 } from '../../runtime/crc32.js';
import { owned } from '../../runtime/workspace.js';
import { cutParts, packParts, unpackParts } from '../../stages/parts.js';
import {
  type CodedBlock,
  type EncodeJob,
  asDamage,
  decodeBlock,
  shorterForm,
  tryStages,
} from './block.js';

/** The parts of a larger block would take a thread past its share of memory. */
const MAX_SPREAD_SIZE = 64 << 20;

interface Prepared {
  original: Uint8Array;
  crc: number;
  stages: AppliedStage[];
  /** The input of the last stage, if the block is worth coding. */
  parts?: Uint8Array[];
}

interface PartJob {
  id: number;
  bytes: Uint8Array;
  length: number;
}

export function canSpread(stages: readonly { id: number }[], size: number): boolean {
  const last = stages.at(-1);
  return size <= MAX_SPREAD_SIZE && last !== undefined && stageWithId(last.id).parts !== undefined;
}

export const prepareParts: Task<EncodeJob, Prepared> = {
  name: 'prepare parts',
  run({ bytes, plan }) {
    const found = { original: bytes, crc: crc32(bytes) };
    const coded = tryStages({ bytes, plan: { ...plan, stages: plan.stages.slice(0, -1) } });
    if (!coded) return { ...found, stages: [] };
    const parts = cutParts(stageWithId(plan.stages.at(-1)!.id).parts!, coded.bytes);
    return { ...found, stages: coded.stages, parts: parts.map((part) => part.slice()) };
  },
};

export const encodePart: Task<PartJob, { bytes: Uint8Array }> = {
  name: 'encode part',
  run: ({ id, bytes }) => ({ bytes: owned(stageWithId(id).parts!.encodePart(bytes)) }),
};

export const decodePart: Task<PartJob, { bytes: Uint8Array }> = {
  name: 'decode part',
  run: ({ id, bytes, length }) => ({
    bytes: owned(stageWithId(id).parts!.decodePart(bytes, length)),
  }),
};

export async function spreadEncoding(job: EncodeJob, run: Runner): Promise<CodedBlock> {
  const { id } = job.plan.stages.at(-1)!;
  const { original, crc, stages, parts } = await run(prepareParts, job);
  if (!parts) return shorterForm(original, crc);
  const coded = await Promise.all(
    parts.map(async (bytes) => {
      const { length } = bytes;
      return { length, coded: (await run(encodePart, { id, bytes, length })).bytes };
    }),
  );
  const block = shorterForm(original, crc, {
    stages: [...stages, { id, parameters: [] }],
    bytes: packParts(coded),
  });
  for (const part of coded) discard(part.coded);
  if (block.bytes !== original) discard(original);
  return block;
}

export async function spreadDecoding(
  block: CodedBlock,
  run: Runner,
): Promise<{ bytes: Uint8Array }> {
  const stages = block.stages.slice(0, -1);
  const { id } = block.stages.at(-1)!;
  const limit = sizeBounds(stages, block.size).at(-1)!;
  const decoding = asDamage(() => unpackParts(block.bytes, limit)).map(({ coded, length }) =>
    run(decodePart, { id, bytes: coded.slice(), length }),
  );
  discard(block.bytes);
  const parts = (await Promise.all(decoding)).map(({ bytes }) => bytes);
  const bytes = concat(parts);
  parts.forEach(discard);
  return run(decodeBlock, { ...block, stages, bytes });
}
