// Builds what runs on Node alone: the command line (`--mode cli`) and the library (`--mode lib`).
import { defineConfig } from 'vite'
import { thirdPartyNotices } from './scripts/notices.js'

export default defineConfig(({ mode }) => ({
  plugins: [thirdPartyNotices().inBundle],
  // Everything is bundled, and from its ES modules: some packages' other builds hide `require` calls.
  ssr: {
    noExternal: true,
    // The library imports nothing, not even from Node, so that it can be bundled for anywhere.
    ...(mode === 'lib'
      ? {
          target: 'webworker',
          resolve: { mainFields: ['browser', 'module', 'main'], conditions: ['browser', 'import'] },
        }
      : { resolve: { mainFields: ['module', 'main'] } }),
  },
  build: {
    ssr: true,
    outDir: `out/${mode}`,
    target: 'node20',
    rolldownOptions: {
      input:
        mode === 'cli'
          ? {
              sojourn: 'src-main/cli/main.ts',
              replication: 'src-main/cli/replication.ts',
              'download-watcher': 'src-main/cli/download-watcher.ts',
            }
          : 'src-shared/index.ts',
      output:
        mode === 'cli'
          ? { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' }
          : { entryFileNames: 'index.js' },
    },
  },
}))
