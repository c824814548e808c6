// Compares each library's promised exports with its checked-in report. With --update, rewrites the reports.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { install, turbo } from './workspace.js';
import { libraries } from './libraries.js';

install();
turbo(['build', '--filter=./packages/*', '--concurrency=2'], { quiet: true });
const { Extractor, ExtractorConfig } = await import('@microsoft/api-extractor');

const update = process.argv.includes('--update');
const scratch = mkdtempSync(join(tmpdir(), 'shuttles-api-'));
const silent = { default: { logLevel: 'none' } };

function isUnchanged(folder, types) {
  const entry = join(folder, types);
  mkdirSync(join(folder, 'api'), { recursive: true });
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: { module: 'NodeNext', target: 'ES2023', strict: true, skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: basename(types, '.d.ts'),
        reportFolder: join(folder, 'api'),
        reportTempFolder: scratch,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  return !Extractor.invoke(config, { localBuild: update, messageCallback }).apiReportChanged;
}

const changed = libraries.flatMap(({ folder, manifest }) =>
  Object.entries(manifest.exports)
    .filter(([path]) => !path.startsWith('./internal'))
    .filter(([, { types }]) => !isUnchanged(folder, types))
    .map(([path]) => manifest.name + path.slice(1)),
);
rmSync(scratch, { recursive: true });

if (changed.length === 0) console.log('The exports match their reports.');
else if (update) console.log(`Rewrote the reports of ${changed.join(', ')}.`);
else {
  console.error(`The exports of ${changed.join(', ')} have changed.`);
  console.error('If that is intended and breaks no program, run: npm run check:api -- --update');
  process.exitCode = 1;
}
