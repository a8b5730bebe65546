export { encodeColumn } from '../bzip2/encode';
