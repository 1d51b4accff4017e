import { join } from 'node:path'

/** The package's folder. The command line is built into out/cli. */
export const PACKAGE_ROOT = join(__dirname, '../..')
