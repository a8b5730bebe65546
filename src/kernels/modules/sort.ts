export { bwt, bwts } from '../sort/forward';
export { markFactors } from '../sort/lyndon';
