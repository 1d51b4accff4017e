import { defineConfig } from '@playwright/test'
import { findBrowser } from './src-main/cli/runtimes.js'

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
]

export default defineConfig({
  testDir: 'tests/e2e',
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 10_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  projects: [
    { name: 'electron', testMatch: 'electron/*.spec.ts' },
    {
      name: 'browser',
      testMatch: 'browser/*.spec.ts',
      use: {
        viewport: { width: 1360, height: 860 },
        launchOptions: { executablePath: findBrowser(), args: OFFLINE },
      },
    },
  ],
})
