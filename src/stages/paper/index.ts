import type { Preset, Stage } from '../../pipeline/stage.js';

export const paperStages: readonly Stage[] = [];
export const paperPresets: readonly Preset[] = [];
