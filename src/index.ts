// The public API. Whatever is exported here must keep working: see docs/api.md.
export type { AsyncOptions, ByteSource, Bytes } from './api/calls.js';
export {
  type CompressOptions,
  type DecompressOptions,
  compress,
  compressAsync,
  decompress,
  decompressAsync,
} from './api/compress.js';
export { type OutsideStage, registerStage } from './api/outside-stage.js';
export { CompressStream, DecompressStream } from './api/streams.js';
export { bwt, bwts, inverseBwt, inverseBwts, lyndonFactors } from './api/transforms.js';
export type { Progress } from './engine/conveyor.js';
export { BwtsError, type BwtsErrorCode } from './errors.js';
export { type BijectiveOptions, compressBijective, decompressBijective } from './records/calls.js';
export { RecordCodec, type TrainOptions, trainModel } from './records/record-codec.js';
