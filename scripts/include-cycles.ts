/**
 * include-cycles.ts ROOT: fails if the C files of folders below ROOT include each other in a cycle.
 *
 * An include links the two folders that lie side by side where its paths part: net/http/a.c including runtime/b.h
 * links net to runtime, and including net/socket/c.h links net/http to net/socket. The files directly in a folder
 * count as one more folder inside it.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';

/** From each folder to those that it includes, with one include as the evidence. */
type Graph = Map<string, Map<string, string>>;

function findIncluded(root: string, file: string, name: string): string | undefined {
  return [posix.join(posix.dirname(file), name), posix.normalize(name)].find((path) => existsSync(join(root, path)));
}

function findSiblings(from: string, to: string): [string, string] | undefined {
  const [fromFolders, toFolders] = [from, to].map((path) => [...path.split('/').slice(0, -1), '*']);
  const depth = fromFolders.findIndex((folder, index) => folder !== toFolders[index]);
  return depth < 0 ? undefined : [fromFolders.slice(0, depth + 1).join('/'), toFolders.slice(0, depth + 1).join('/')];
}

function readGraph(root: string): Graph {
  const graph: Graph = new Map();
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => path.replaceAll(sep, '/'));
  for (const file of paths.filter((path) => /\.[ch]$/.test(path)).sort()) {
    for (const [, name] of readFileSync(join(root, file), 'utf8').matchAll(/^\s*#\s*include\s*["<]([^">]+)[">]/gm)) {
      const included = findIncluded(root, file, name);
      const siblings = included && findSiblings(file, included);
      if (!siblings) continue;
      const [from, to] = siblings;
      graph.set(from, (graph.get(from) ?? new Map()).set(to, `${file} includes ${included}`));
    }
  }
  return graph;
}

function findCycles(graph: Graph): string[][] {
  const cycles: string[][] = [];
  const finished = new Set<string>();
  const visit = (folder: string, trail: string[]): void => {
    if (trail.includes(folder)) {
      cycles.push([...trail.slice(trail.indexOf(folder)), folder]);
    } else if (!finished.has(folder)) {
      for (const next of graph.get(folder)?.keys() ?? []) visit(next, [...trail, folder]);
      finished.add(folder);
    }
  };
  for (const folder of graph.keys()) visit(folder, []);
  return cycles;
}

const graph = readGraph(process.argv[2]);
for (const cycle of findCycles(graph)) {
  const evidence = cycle.slice(1).map((to, index) => graph.get(cycle[index])?.get(to));
  console.error([`These folders include each other: ${cycle.join(' -> ')}`, ...evidence].join('\n  '));
  process.exitCode = 1;
}
