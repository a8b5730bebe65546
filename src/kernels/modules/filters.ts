export { countBytes } from '../histogram';
export { translate } from '../filters/alphabet';
export { convertCalls, surveyCalls } from '../filters/calls';
export { foldCapitals, foldedCount, restoreCapitals } from '../filters/capitals';
export { differenceAt, echoesAt } from '../filters/periods';
export { addEarlier, subtractEarlier, transpose } from '../filters/tables';
export { breakCount, endOfCodedBreaks, rewrap, sentenceBreakCount } from '../filters/unwrap';
export { setLayout, unwrap } from '../filters/unwrap';
export { countRepeats } from '../filters/repeats';
