export { moveToFront, undoMoveToFront } from '../move-to-front';
