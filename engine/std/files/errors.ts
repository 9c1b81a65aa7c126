export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : '';
}

/** Gives a failure of `work` its `path`, and the stack of the call: one from the thread pool has none. */
export async function naming<Result>(path: string, work: Promise<Result>): Promise<Result> {
  const site = new Error();
  try {
    return await work;
  } catch (error) {
    if (codeOf(error)) Object.assign(error as Error, { path, stack: site.stack });
    throw error;
  }
}
