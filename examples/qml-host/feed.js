import { feedUrl } from 'app:quick';

/**
 * Streams the host's feed, and reports each line as it arrives. A timer turns `spinner` until the last one.
 *
 * @param {import('app:quick').Item} spinner
 * @param {(line: string) => void} onLine
 */
export async function download(spinner, onLine) {
  const timer = setInterval(() => {
    spinner.rotation = (spinner.rotation + 5) % 360;
  }, 16);
  try {
    const response = await fetch(feedUrl);
    if (!response.ok || !response.body) throw new Error(`the feed answered ${response.status}`);
    const decoder = new TextDecoder();
    let unfinished = '';
    for await (const chunk of response.body) {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) onLine(line);
    }
  } finally {
    clearInterval(timer);
  }
}
