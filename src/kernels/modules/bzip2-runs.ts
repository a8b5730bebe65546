export { expandRuns, packRuns, stoppedAt } from '../bzip2/runs';
