import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

function find(name) {
  return [`corpus/${name}`, `../shared/corpus/${name}`]
    .map((path) => join(root, path))
    .find(existsSync);
}

/** The corpus folders, or undefined: tests that need one use `skipIf`. */
export const calgaryDir = find('calgary');
export const silesiaDir = find('silesia');
