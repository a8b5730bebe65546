import { invalidArgument } from '../errors.js';
import { bzip2Presets } from '../stages/bzip2/index.js';
import { paperPresets } from '../stages/paper/index.js';
import type { Preset } from './stage.js';

const MIB = 1 << 20;

export const DEFAULT_LEVEL = 6;

const FILTERS = ['delta', 'columns', 'calls', 'unwrap', 'capitals', 'alphabet', 'copies'];

const fast: Preset = {
  name: 'fast',
  description: "level 1: Nelson's five stages, built for speed",
  pipeline: ['bzip2-rle', 'bwts', 'mtf', 'zero-runs', 'ranks'],
  blockSize: MIB,
  skipsRandom: true,
};

const standard: Preset = {
  name: 'default',
  description: 'level 6: filters, and context mixing',
  pipeline: [...FILTERS, 'bwts', 'mix'],
  blockSize: 16 * MIB,
  skipsRandom: true,
};

const best: Preset = {
  name: 'best',
  description: 'level 9: filters, and deeper context mixing',
  pipeline: [...FILTERS, 'bwts', 'deep-mix'],
  blockSize: 32 * MIB,
  skipsRandom: true,
};

const LEVELS: readonly Preset[] = [
  fast,
  { ...fast, blockSize: 4 * MIB },
  { ...fast, pipeline: [...FILTERS, ...fast.pipeline.slice(1)], blockSize: 8 * MIB },
  { ...standard, blockSize: 4 * MIB },
  { ...standard, blockSize: 8 * MIB },
  standard,
  { ...standard, blockSize: 32 * MIB },
  { ...best, blockSize: 16 * MIB },
  best,
];

export const presets: readonly Preset[] = [fast, standard, best, ...paperPresets, ...bzip2Presets];

export function presetForLevel(level: number): Preset {
  return LEVELS[level - 1];
}

export function presetNamed(name: string): Preset {
  const preset = presets.find((candidate) => candidate.name === name);
  if (preset) return preset;
  const names = presets.map((known) => known.name);
  throw invalidArgument(`there is no preset "${name}"; choose from ${names.join(', ')}`);
}
