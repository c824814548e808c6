// Applies the changesets. They leave the root package alone, so it takes the command's version.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, pnpm, root } from './workspace.js';

const manifestIn = (folder) => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));

install();
pnpm(['exec', 'changeset', 'version']);
const manifest = { ...manifestIn('.'), version: manifestIn('apps/cli').version };
writeFileSync(join(root, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
