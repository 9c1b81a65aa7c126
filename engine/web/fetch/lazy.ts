/** The units that a plain request and a plain response do without. */

export const loadStreams = () => require('../streams.ts') as typeof import('../streams.ts');
export const loadPacer = () => require('../pacer.ts') as typeof import('../pacer.ts');
export const loadBlobs = () => require('../blob/index.ts') as typeof import('../blob/index.ts');
export const loadForms = () => require('../form-data.ts') as typeof import('../form-data.ts');
export const loadEvents = () => require('../events/index.ts') as typeof import('../events/index.ts');
export const loadUrls = () => require('../url/index.ts') as typeof import('../url/index.ts');
export const loadMultipart = () => require('../multipart.ts') as typeof import('../multipart.ts');
