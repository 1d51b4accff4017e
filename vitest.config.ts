import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    exclude: ['tests/install/**'],
    testTimeout: 180_000,
    css: true,
    maxWorkers: '100%',
    isolate: false,
  },
})
