// Runs a codec from a source to a sink.
import type { Codec, Runner, Work } from '../engine/codec.js';
import { Conveyor, type Threads } from '../engine/conveyor.js';
import type { Limits } from '../engine/limits.js';
import type { Shortcut } from '../format/bz/shortcut.js';
import { discard } from '../runtime/bytes.js';
import type { Source } from './source.js';

/** Less work than this is done before a worker could have started and warmed up. */
export const THREADS_FROM = 512 << 10;
/** The most output that may be made ahead of its turn. */
const AHEAD_OF_TURN = 4 << 20;
/** About how much of the work on a shared block is the job that sorts or unsorts it. */
const SHARE_OF_SORT = 0.4;

export interface Transfer {
  limits: Limits;
  threads: Threads;
  /** Whether there is enough other work to repay the threads, however small this input is. */
  prefersThreads?: boolean;
  /** Output waits for this, when several inputs go to one stream. */
  turn?: Promise<unknown>;
  /** That of the codec, if it can do without some of its input. */
  shortcut?: Shortcut;
  write?(bytes: Uint8Array): Promise<void>;
  /** Called with each further amount of input that has been dealt with. */
  onProgress?(bytes: number): void;
  /** Kept up to date, so that it is of use after a failure too. */
  totals?: Totals;
}

export interface Totals {
  bytesRead: number;
  bytesWritten: number;
}

/** Settles only when no write is under way. Without a source, the codec gets no input. */
export async function transfer(
  codec: Codec,
  source: Source | undefined,
  options: Transfer,
): Promise<void> {
  const { limits, threads, turn, shortcut, totals = { bytesRead: 0, bytesWritten: 0 } } = options;
  const watch = new Watch(options.onProgress);
  let writing: Promise<void> | undefined;
  const conveyor = new Conveyor(watch.over(codec), {
    limits,
    threads: turn ? inTurn(threads, () => watch.size > AHEAD_OF_TURN && turn) : threads,
    threadsFrom: options.prefersThreads ? 0 : THREADS_FROM,
    onProgress: ({ bytesRead }) => watch.reach(bytesRead),
    async deliver(chunk) {
      await turn;
      await (writing = options.write?.(chunk));
      totals.bytesWritten += chunk.length;
      if (chunk.length === chunk.buffer.byteLength) discard(chunk);
    },
  });
  // A failure must not wait for input that may be long in coming.
  let interrupt: ((reason: unknown) => void) | undefined;
  conveyor.done.catch((reason) => source?.status.isFile() || interrupt?.(reason));

  try {
    while (source && !watch.isFinished) {
      shortcut?.take((count) => {
        const skipped = source.skip(count);
        totals.bytesRead += skipped;
        return skipped;
      });
      const chunk = await new Promise<Uint8Array>((resolve, reject) => {
        interrupt = reject;
        source.read().then(resolve, reject);
      });
      if (chunk.length === 0) break;
      const wasSmall = totals.bytesRead < THREADS_FROM;
      totals.bytesRead += chunk.length;
      if (wasSmall && totals.bytesRead >= THREADS_FROM && !shortcut) threads.warmUp(2);
      await conveyor.write(chunk);
    }
    await conveyor.end();
  } catch (error) {
    conveyor.fail(error);
    await writing?.catch(() => {});
    throw error;
  }
}

function inTurn(threads: Threads, wait: () => Promise<unknown> | false): Threads {
  return {
    size: threads.size,
    warmUp: (count) => threads.warmUp(count),
    async run(task, job, signal) {
      await wait();
      return threads.run(task, job, signal);
    },
  };
}

/** Follows a codec's steps, to tell when it has finished and how far it has come. */
class Watch {
  isFinished = false;
  /** The uncompressed bytes of the steps so far. */
  size = 0;
  private delivered = 0;
  /** Input counted for steps that are partly done. */
  private credit = 0;
  private reported = 0;

  constructor(private readonly onProgress?: (bytes: number) => void) {}

  over(codec: Codec): Codec {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a generator cannot be an arrow
    const watch = this;
    return function* (input) {
      let position = 0;
      for (const step of codec(input)) {
        if (!step?.task) yield step;
        else yield watch.follow(step, -position + (position = input.position));
      }
      watch.isFinished = true;
    };
  }

  reach(position: number): void {
    this.delivered = position;
    this.report();
  }

  /** A block can take many seconds, so the jobs of one that is shared out count as they end. */
  private follow(step: Work, inputSize: number): Work {
    this.size += step.size;
    const { spread } = step;
    if (!spread) return step;
    let credit = 0;
    const counting =
      (run: Runner): Runner =>
      async (task, job) => {
        const part = 'length' in job ? Number(job.length) / step.size : undefined;
        const result = await run(task, job);
        const share = part === undefined ? SHARE_OF_SORT : (1 - SHARE_OF_SORT) * part;
        const gain = Math.min(share * inputSize, inputSize - credit);
        credit += gain;
        this.credit += gain;
        this.report();
        return result;
      };
    const finish = (result: object): Iterable<Uint8Array> => {
      this.credit -= credit;
      return step.finish(result);
    };
    return { ...step, spread: (run) => spread(counting(run)), finish };
  }

  private report(): void {
    const gain = this.delivered + this.credit - this.reported;
    if (gain <= 0) return;
    this.reported += gain;
    this.onProgress?.(gain);
  }
}
