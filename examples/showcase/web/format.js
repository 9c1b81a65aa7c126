export function size({ width, height }) {
  return `${width}x${height}`;
}

export function list(words) {
  return `${words.slice(0, -1).join(', ')} and ${words.at(-1)}`;
}
