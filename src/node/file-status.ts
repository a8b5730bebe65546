import {
  type BigIntStats,
  closeSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  openSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, onFile } from './file-error.js';
import { systemPath } from './names.js';

/** In whole numbers, as doubles would round inode numbers and times. */
export type Status = BigIntStats;

const IF_PRESENT = { bigint: true, throwIfNoEntry: false } as const;

/** The status of what `path` leads to, through any links. */
export function statusOf(path: string): Status | undefined {
  return onFile(path, () => statSync(systemPath(path), IF_PRESENT));
}

/** The status of the directory entry itself. */
export function entryAt(path: string): Status | undefined {
  return onFile(path, () => lstatSync(systemPath(path), IF_PRESENT));
}

/** The same for every name of one file. */
export function identityOf({ dev, ino }: Status): string {
  return `${dev}:${ino}`;
}

export function isSameFile(a: Status | undefined, b: Status | undefined): boolean {
  return a !== undefined && b !== undefined && identityOf(a) === identityOf(b);
}

/** Whether both are of one file, with no sign of a write between them. */
export function isUnchanged(before: Status, now: Status | undefined): boolean {
  return isSameFile(before, now) && before.size === now!.size && before.mtimeNs === now!.mtimeNs;
}

/** Puts the directory entry of `path` on the disk, where the system has a way to. */
export function syncEntry(path: string): void {
  const unsupported = ['EACCES', 'EBADF', 'EINVAL', 'EISDIR', 'ENOTSUP', 'EPERM'];
  let fd: number | undefined;
  try {
    fd = openSync(systemPath(dirname(path)), 'r');
    fsyncSync(fd);
  } catch (error) {
    if (!unsupported.includes(codeOf(error)!)) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

export function statusOfDescriptor(name: string, fd: number): Status {
  return onFile(name, () => fstatSync(fd, { bigint: true }));
}
