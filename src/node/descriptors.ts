// File descriptors. One may take only a part of a buffer, or be non-blocking.
import { fstatSync, statSync, write, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { codeOf } from './file-error.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const RETRY_AFTER_MS = 1;
/** Linux takes no more than 2 GiB in one call, and Node refuses to ask for more. */
const LONGEST_WRITE = 1 << 30;

/** Asks node:tty, which is slow to load, only about what could be a terminal. */
export function isTerminal(fd: number): boolean {
  if (process.platform === 'win32') return isatty(fd);
  try {
    const status = fstatSync(fd);
    if (!status.isCharacterDevice()) return false;
    const nowhere = statSync('/dev/null', { throwIfNoEntry: false });
    return status.rdev !== nowhere?.rdev && isatty(fd);
  } catch {
    return isatty(fd);
  }
}

export function writeAllSync(fd: number, bytes: Uint8Array): void {
  for (let from = 0; from < bytes.length;) {
    try {
      from += writeSync(fd, bytes, from, Math.min(bytes.length - from, LONGEST_WRITE));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_AFTER_MS);
    }
  }
}

export async function writeAll(fd: number, bytes: Uint8Array): Promise<void> {
  for (let from = 0; from < bytes.length;) {
    try {
      from += await writeSome(fd, bytes.subarray(from, from + LONGEST_WRITE));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      await new Promise((resume) => setTimeout(resume, RETRY_AFTER_MS));
    }
  }
}

function writeSome(fd: number, bytes: Uint8Array): Promise<number> {
  return new Promise((resolve, reject) =>
    write(fd, bytes, (error, count) => (error ? reject(error) : resolve(count))),
  );
}
