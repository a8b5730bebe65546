// The loops of `trainModel`: see src/records/training.
import { buildLogisticTables } from '../records/logistic';
import { startWeights } from '../records/training/weights';

export * from '../records/trained/loading';
export { describeSlice } from '../records/training/examples';
export { learnSlice, shuffleSlice } from '../records/training/learn';
export { packSlice, tallySlice } from '../records/training/tally';
export { writeWeights } from '../records/training/weights';

export function tablesEnd(): usize {
  return __heap_base;
}

export function buildTables(): void {
  buildLogisticTables();
  startWeights();
}
