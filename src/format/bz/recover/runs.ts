// The first pass over a damaged file. It follows headers from block to block, and searches only
// where that chain breaks, so what it keeps grows with the damage and not with the file.
import { BwtsError } from '../../../errors.js';
import { startsWith } from '../../../runtime/bytes.js';
import { FILE_HEADER, MAGIC, extendChain } from '../records.js';
import type { Located, Wreck } from './wreck.js';

/** Records that follow one another as they should: a part of a member, or several whole members. */
export interface Run {
  /** In the file. The end is where the last header puts it, which may be wrong if data was lost. */
  start: number;
  end: number;
  /** In the original bytes of the member. */
  from: number;
  to: number;
  blocks: number;
  /** Of the first block, or 0. */
  blockSize: number;
  /** The chain of its blocks' CRCs, which means something only if `from` is 0. */
  chain: number;
  last: Located;
  hasFileHeader: boolean;
  /** It ends with an end record. */
  isClosed: boolean;
}

export function findRuns(wreck: Wreck): Run[] {
  const runs: Run[] = [];
  for (let first = startOfMember(wreck, 0); first;) {
    const run = follow(wreck, first);
    const previous = runs.at(-1);
    if (previous && areWholeMembers(previous, run)) {
      const { end, last } = run;
      Object.assign(previous, { end, last, blocks: previous.blocks + run.blocks });
    } else runs.push(run);
    first = run.isClosed ? startOfMember(wreck, run.end) : afterBreak(wreck, run);
  }
  return runs;
}

/** The records of a run, in order. */
export function* recordsOf(wreck: Wreck, { start, last }: Run): Generator<Located> {
  for (let position = start; position < last.position;) {
    const located = wreck.recordAt(position);
    if (!located) throw new BwtsError('DAMAGED', 'the file changed while it was read');
    yield located;
    position = endOf(located) + (located.record.kind === 'end' ? FILE_HEADER.length : 0);
  }
  yield last;
}

export function offsetOf({ record }: Located): number {
  return record.kind === 'block' ? record.offset : record.size;
}

function endOf({ position, length, record }: Located): number {
  return position + length + (record.kind === 'block' ? record.codedSize : 0);
}

function startOfMember(wreck: Wreck, position: number): Located | undefined {
  const expected = position + FILE_HEADER.length;
  return (
    wreck.recordAt(expected) ?? wreck.mendBlockHeader(expected, 0) ?? wreck.findRecord(position)
  );
}

function afterBreak(wreck: Wreck, { end, last }: Run): Located | undefined {
  // If bytes are missing from the last block, the next record lies before its end.
  const next = wreck.recordAt(end) ?? wreck.findRecord(last.position + last.length);
  return next && next.position < end && wreck.isIntact(last) ? wreck.findRecord(end) : next;
}

function follow(wreck: Wreck, first: Located): Run {
  const from = offsetOf(first);
  const headerAt = first.position - FILE_HEADER.length;
  const run: Run = {
    start: first.position,
    end: first.position,
    from,
    to: from,
    blocks: 0,
    blockSize: first.record.kind === 'block' ? first.record.size : 0,
    chain: 0,
    last: first,
    hasFileHeader:
      from === 0 && headerAt >= 0 && startsWith(wreck.file.read(headerAt, MAGIC.length), MAGIC),
    isClosed: false,
  };
  for (let next: Located | undefined = first; next && offsetOf(next) === run.to;) {
    const { record } = next;
    run.last = next;
    run.end = endOf(next);
    if (record.kind === 'end') return { ...run, isClosed: true };
    run.to += record.size;
    run.blocks++;
    run.chain = extendChain(run.chain, record.crc);
    next =
      wreck.recordAt(run.end) ??
      wreck.mendBlockHeader(run.end, run.to) ??
      wreck.mendEndRecord(run.end, run.to, run.chain);
  }
  return run;
}

function areWholeMembers(a: Run, b: Run): boolean {
  const isWhole = ({ from, isClosed }: Run): boolean => from === 0 && isClosed;
  return isWhole(a) && isWhole(b) && b.start === a.end + FILE_HEADER.length;
}
