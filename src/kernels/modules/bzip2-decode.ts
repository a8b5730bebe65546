export { bitsUsed, decodeColumn } from '../bzip2/decode';
