export { bitsUsed, decodeColumn } from '../bzip2/decode';
export { unsortColumn } from '../bzip2/unsort';
