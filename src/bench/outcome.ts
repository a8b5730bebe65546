import type { Report } from './render/report.js';

/** Told how much of the work is done, in bytes of input. */
export type OnProgress = (done: number, total: number) => void;

/** What a benchmark found. */
export interface Outcome extends Report {
  /** What was left out or is unusual. The sections and the data hold these too. */
  notes: readonly string[];
  /** Draws it as SVG. */
  plot(): string;
}
