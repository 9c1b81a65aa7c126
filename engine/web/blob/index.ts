/** The File API's Blob and File. */
export {
  Blob,
  type BlobPart,
  type BlobPropertyBag,
  blobBytes,
  blobChunks,
  blobStream,
  cloneBlob,
  createBlob,
  File,
  type FilePropertyBag,
} from './blob.ts';
