// The pipelines that were tried against the table in Gil and Scott's paper: see docs/calgary.md.
import type { Preset, Stage } from '../../pipeline/stage.js';
import { bitsStage, gammaStage, runsStage } from './bit-level.js';
import { arithStage, rleStage } from './nelson.js';

const MIB = 1 << 20;
/** The sort sees eight times as many symbols, and needs memory for them all. */
const BIT_LEVEL_BLOCK_SIZE = MIB;

export const paperStages: readonly Stage[] = [
  rleStage,
  arithStage,
  bitsStage,
  runsStage,
  gammaStage,
];

export const paperPresets: readonly Preset[] = [
  {
    name: 'nelson',
    description: "Mark Nelson's five stages of 1996",
    pipeline: ['rle', 'bwts:2', 'mtf', 'rle', 'arith'],
    blockSize: 4 * MIB,
  },
  {
    name: 'bits-order0',
    description: "Nelson's stages on bits; close to the paper's BWT column",
    pipeline: ['rle', 'bits', 'bwts', 'runs', 'arith'],
    blockSize: BIT_LEVEL_BLOCK_SIZE,
  },
  {
    name: 'bits-gamma',
    description: "bits, with gamma-coded runs; close to the paper's BWTS column",
    pipeline: ['bits', 'bwts', 'runs', 'gamma'],
    blockSize: BIT_LEVEL_BLOCK_SIZE,
  },
];
