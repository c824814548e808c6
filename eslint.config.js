import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each package may import. Every arrow points towards core. A portable one uses Node only in `nodeFiles`. */
const layers = {
  'packages/core': { uses: [], portable: true },
  'packages/roads': { uses: ['core'], portable: true },
  'packages/sim': { uses: ['core', 'roads'], portable: true },
  'packages/formats': { uses: ['core', 'roads'] },
  'packages/log': { uses: ['core'], portable: true, nodeFiles: ['file/**', '*node.ts'] },
  'packages/replay': { uses: ['core', 'log'], portable: true, nodeFiles: ['**/disk/**', '*node.ts'] },
  'packages/runner': { uses: ['core', 'roads', 'sim', 'formats', 'log', 'replay'] },
  'packages/sweep': { uses: ['core', 'log', 'replay', 'runner'] },
  'packages/cluster': { uses: ['core', 'roads', 'sim', 'log', 'replay', 'runner', 'sweep'] },
  'apps/viewer': { uses: ['core', 'log', 'replay'], portable: true },
  'apps/cli': { uses: ['core', 'formats', 'log', 'replay', 'runner', 'sweep', 'cluster', 'viewer'] },
};

function boundariesOf([folder, { uses, portable, nodeFiles = [] }]) {
  const inSource = (glob) => `${folder}/src/${glob}`;
  const forbidding = (patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
  const otherLayers = [
    {
      regex: `^@shuttles/(?!(${uses.join('|')})(/|$))`,
      message: `${folder} may use: ${uses.join(', ') || 'no other package'}.`,
    },
    { regex: '^\\.\\./.*/src/', message: 'Import another package by its name.' },
  ];
  const node = { regex: '^node:|/node$|/(disk|file)/', message: `This part of ${folder} also runs in the browser.` };
  return [
    { files: [inSource('**')], rules: forbidding(otherLayers) },
    portable
      ? { files: [inSource('**')], ignores: nodeFiles.map(inSource), rules: forbidding([...otherLayers, node]) }
      : [],
  ];
}

const independentVerifier = {
  files: ['packages/replay/src/verify/**'],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: '^@shuttles/core',
            allowImportNames: ['InputError'],
            allowTypeImports: true,
            message: 'Verification must not share the rules that it checks.',
          },
        ],
      },
    ],
  },
};

export default defineConfig(
  { ignores: ['**/dist/**', '**/.turbo/**', 'runs/**'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  Object.entries(layers).map(boundariesOf),
  independentVerifier,
  {
    files: ['packages/{core,sim}/src/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'console', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
