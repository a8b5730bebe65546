import { invalidArgument } from '../errors.js';
import { bzip2Presets } from '../stages/bzip2/index.js';
import { paperPresets } from '../stages/paper/index.js';
import type { Preset } from './stage.js';

const MIB = 1 << 20;

export const DEFAULT_LEVEL = 6;

const standard: Preset = {
  name: 'default',
  description: 'level 6',
  pipeline: ['bwts', 'mtf'],
  blockSize: 16 * MIB,
};

export const presets: readonly Preset[] = [standard, ...paperPresets, ...bzip2Presets];

export function presetForLevel(level: number): Preset {
  return { ...standard, name: `level ${level}` };
}

export function presetNamed(name: string): Preset {
  const preset = presets.find((candidate) => candidate.name === name);
  if (preset) return preset;
  const names = presets.map((known) => known.name);
  throw invalidArgument(`there is no preset "${name}"; choose from ${names.join(', ')}`);
}
