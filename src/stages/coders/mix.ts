import deepKernel from '../../generated/kernels/deep-mix.js';
import quickKernel from '../../generated/kernels/mix.js';
import { coderStage } from './coder-stage.js';

export const mixStage = /* @__PURE__ */ coderStage(
  { id: 15, name: 'mix', description: 'range coder for sorted bytes, mixing 4 contexts' },
  quickKernel,
);

export const deepMixStage = /* @__PURE__ */ coderStage(
  { id: 16, name: 'deep-mix', description: 'range coder for sorted bytes, mixing 28 contexts' },
  deepKernel,
);
