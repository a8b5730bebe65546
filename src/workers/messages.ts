// What passes between the pool and its workers.
import type { BwtsErrorCode } from '../errors.js';

export interface Request {
  task: string;
  job: object;
}

export type Reply = { result: object } | { code: BwtsErrorCode; message: string };

/** The byte arrays among an object's properties, and in its arrays. */
export function byteArraysIn(value: object): Uint8Array[] {
  return Object.values(value)
    .flat()
    .filter((property) => property instanceof Uint8Array);
}

export function buffersIn(value: object): ArrayBuffer[] {
  return [...new Set(byteArraysIn(value).map((bytes) => bytes.buffer as ArrayBuffer))];
}
