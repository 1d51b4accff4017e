import { defineConfig } from 'vitest/config'

// Apart from the other tests: packing builds afresh, and installing needs the registry.
export default defineConfig({ test: { include: ['tests/install/*.test.ts'], testTimeout: 600_000 } })
