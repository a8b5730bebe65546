export { fromBits, holdsBits, toBits } from '../paper/bits';
export { decodeGamma, encodeGamma } from '../paper/gamma';
export { fromRunLengths, toRunLengths } from '../paper/run-lengths';
