/** The File API's Blob and File. */
export {
  Blob,
  type BlobPart,
  type BlobPropertyBag,
  blobBytes,
  blobChunks,
  blobStream,
  blobType,
  createBlob,
  File,
  type FilePropertyBag,
} from './blob.ts';
