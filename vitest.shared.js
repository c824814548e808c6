import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const inTesting = (file) => fileURLToPath(new URL(`packages/tooling/testing/${file}`, import.meta.url));

// Tests read sibling packages from source, so they need no build.
const conditions = ['shuttles-source', 'node', 'import', 'default'];

export default defineConfig({
  resolve: { conditions, alias: { '#testing': inTesting('') } },
  ssr: { resolve: { conditions } },
  test: {
    // The root is the whole project for `npm test`, or one package.
    include: ['{,packages/*/,apps/*/}test/**/*.test.{ts,tsx}'],
    maxWorkers: '100%',
    unstubEnvs: true,
    // Where a machine sets this, each of the many commands that tests start would first read all certificates.
    env: { NODE_EXTRA_CA_CERTS: '' },
    setupFiles: [inTesting('seed-properties.ts')],
    // Loading the source takes longer than most tests, so files share their modules, and runs share what was compiled.
    isolate: false,
    experimental: { fsModuleCache: true },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
