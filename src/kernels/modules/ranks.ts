export { decode, encode } from '../ranks/coder';
export { expandZeros, packZeros } from '../ranks/zero-runs';
