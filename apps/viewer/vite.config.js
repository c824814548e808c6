import { defaultClientConditions, defineConfig } from 'vite';
import { viteSingleFile } from 'vite-plugin-singlefile';

export default defineConfig({
  plugins: [viteSingleFile()],
  resolve: { conditions: ['shuttles-source', ...defaultClientConditions] },
  build: { modulePreload: false, license: { fileName: 'licences.md' } },
  logLevel: 'error',
});
