import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each package may import. Every arrow points towards core. */
const layers = {
  'packages/core': { uses: [], portable: true },
  'packages/roads': { uses: ['core'], portable: true },
  'packages/sim': { uses: ['core', 'roads'], portable: true },
  'packages/formats': { uses: ['core', 'roads'] },
  'packages/log': { uses: ['core'] },
  'packages/replay': { uses: ['core', 'log'] },
  'packages/runner': { uses: ['core', 'roads', 'sim', 'formats', 'log', 'replay'] },
  'packages/sweep': { uses: ['core', 'log', 'replay', 'runner'] },
  'packages/cluster': { uses: ['core', 'roads', 'sim', 'log', 'replay', 'runner', 'sweep'] },
  'apps/viewer': { uses: ['core', 'log', 'replay'], portable: true },
};

const boundaries = Object.entries(layers).map(([folder, { uses, portable }]) => ({
  files: [`${folder}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@shuttles/(?!(${uses.join('|')})(/|$))`,
            message: `${folder} may use: ${uses.join(', ') || 'no other package'}.`,
          },
          { regex: '^(\\.\\./)+[a-z]+/src/', message: 'Import another package by its name.' },
          ...(portable ? [{ regex: '^node:', message: `${folder} also runs in the browser.` }] : []),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['**/dist/**', '**/.turbo/**', 'runs/**'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  boundaries,
  {
    files: ['packages/{core,sim}/src/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'console', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
