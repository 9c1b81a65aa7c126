#!/usr/bin/env node
// The npm package's command. It runs the source, so the package needs no install script, from a tarball or from git.
import { register } from 'tsx/esm/api';

register({ tsconfig: false });
await import('./cli.ts');
