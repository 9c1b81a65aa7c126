/** Loads another unit now, by the relative path of its entry file. The bundler turns that into the unit's name. */
declare function require(path: string): unknown;
