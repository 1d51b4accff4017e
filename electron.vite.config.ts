import react from '@vitejs/plugin-react'
import { defineConfig } from 'electron-vite'
import { thirdPartyNotices } from './scripts/notices.js'

// CommonJS, Node 18 and Chrome 114 let one build run on every Electron from 25 on.
const forElectron = (input: string) => ({
  plugins: [thirdPartyNotices().inBundle],
  build: {
    target: 'node18',
    externalizeDeps: false,
    rolldownOptions: { input, output: { format: 'cjs' as const, entryFileNames: '[name].cjs' } },
  },
})

const notices = thirdPartyNotices()

export default defineConfig({
  main: forElectron('src-main/main.ts'),
  preload: forElectron('src-main/preload.ts'),
  renderer: {
    root: 'src-renderer',
    plugins: [react(), notices.inBundle],
    worker: { format: 'es', plugins: () => [notices.inWorkers] },
    build: {
      target: 'chrome114',
      minify: true,
      cssMinify: 'lightningcss',
      rolldownOptions: { input: 'src-renderer/index.html' },
    },
  },
})
