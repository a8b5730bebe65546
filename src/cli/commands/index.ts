import type { Command } from 'commander';

export interface CommandModule {
  /** Adds the command's description, arguments, options and action. */
  define(command: Command): void;
}

export interface CommandEntry {
  name: string;
  summary: string;
  /** A command's code is loaded only when it runs. */
  load(): Promise<CommandModule>;
}

export const commands: readonly CommandEntry[] = [
  {
    name: 'stages',
    summary: 'list the stages, presets and levels',
    load: () => import('./stages.js'),
  },
  {
    name: 'bench',
    summary: 'measure BWT against BWTS, or bwts against other compressors',
    load: () => import('./bench.js'),
  },
  {
    name: 'corpus',
    summary: 'fetch the Calgary corpus',
    load: () => import('./corpus.js'),
  },
];
