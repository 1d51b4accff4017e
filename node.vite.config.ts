// Builds what runs on Node alone: the command line (`--mode cli`) and the library (`--mode lib`).
import { defineConfig } from 'vite'

export default defineConfig(({ mode }) => ({
  // Everything is bundled, and from its ES modules: some packages' other builds hide `require` calls.
  ssr: { noExternal: true, resolve: { mainFields: ['module', 'main'] } },
  build: {
    ssr: mode === 'cli' ? 'src-main/cli/main.ts' : 'src-shared/index.ts',
    outDir: `out/${mode}`,
    target: 'node20',
    rolldownOptions: {
      output:
        mode === 'cli'
          ? { format: 'cjs', entryFileNames: 'sojourn.cjs', chunkFileNames: '[name].cjs' }
          : { entryFileNames: 'index.js' },
    },
  },
}))
