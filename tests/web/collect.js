/** The chunks of a stream, each passed through `convert`. */
export async function collect(stream, convert = (chunk) => chunk) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(convert(chunk));
  return chunks;
}
