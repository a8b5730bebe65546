import type { Preset, Stage } from '../../pipeline/stage.js';

export const bzip2Stages: readonly Stage[] = [];
export const bzip2Presets: readonly Preset[] = [];
