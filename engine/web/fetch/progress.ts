import { reportException } from '../../native/events.idl.ts';
import type { Transfer } from '../../native/http.idl.ts';
import type { FetchProgress } from './request-init.ts';
import type { RequestSettings } from './request-settings.ts';

type ProgressCallback = (progress: FetchProgress) => void;

function onlyChanges(callback: ProgressCallback | undefined): (loaded: number, total: number) => void {
  let last = 0;
  return (loaded, total) => {
    // A redirect sends the body again, which is no progress.
    if (!callback || loaded <= last) return;
    last = loaded;
    try {
      callback({ loaded, total: Math.max(total, 0), lengthComputable: total >= 0 });
    } catch (error) {
      reportException(error);
    }
  };
}

/** Returns a function that tells the request's callbacks how far the transfer has come. */
export function createProgressReporter(transfer: Transfer, settings: RequestSettings): () => void {
  const reportUpload = onlyChanges(settings.onUploadProgress);
  const reportDownload = onlyChanges(settings.onDownloadProgress);
  return () => {
    const { sent, sendTotal, received, receiveTotal } = transfer.progress();
    reportUpload(sent, sendTotal);
    reportDownload(received, receiveTotal);
  };
}
