export interface ParsedPath {
  /** `/`, `C:\` or ''. */
  root: string;
  /** All before the last name, with the root. */
  dir: string;
  /** The last name. */
  base: string;
  /** The end of `base`, from its last dot. */
  ext: string;
  /** `base` without `ext`. */
  name: string;
}

/** Node's `path`. These functions work on text, and touch no file. */
export interface PathApi {
  /** What stands between the names of a path. */
  readonly sep: '/' | '\\';
  /** What stands between the paths of a list such as `PATH`. */
  readonly delimiter: ':' | ';';
  readonly posix: PathApi;
  readonly win32: PathApi;
  /** The absolute path that following each of `paths` in turn reaches, from the current folder. */
  resolve(...paths: string[]): string;
  /** Takes out `.`, `..` and repeated separators. */
  normalize(path: string): string;
  isAbsolute(path: string): boolean;
  /** Puts the parts together, and normalizes the result. */
  join(...paths: string[]): string;
  /** The way from one path to the other. */
  relative(from: string, to: string): string;
  /** All but the last name. */
  dirname(path: string): string;
  /** The last name, without `suffix` if it ends in that. */
  basename(path: string, suffix?: string): string;
  /** The end of the last name, from its last dot. A leading dot does not count. */
  extname(path: string): string;
  parse(path: string): ParsedPath;
  /** The reverse of `parse`. `dir` wins over `root`, and `base` over `name` and `ext`. */
  format(parts: Partial<ParsedPath>): string;
  /** Whether the path fits a pattern such as `src/*.{js,ts}`. */
  matchesGlob(path: string, pattern: string): boolean;
  /** On Windows, the `\\?\` form that lifts the limit on length. Otherwise the path itself. */
  toNamespacedPath(path: string): string;
}

export type Flavour = Omit<PathApi, 'posix' | 'win32'>;
