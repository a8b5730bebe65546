export { buildTables, crcSlice, highBitFirstCrcSlice } from '../crc32';
