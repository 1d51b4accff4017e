// Installs the dependencies if any is missing or differs from the lock file. It runs before any is there.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

/** @typedef {Record<string, { version?: string, optional?: boolean } | undefined>} Packages */

/** @param {string} path @returns {Packages} */
function packagesIn(path) {
  if (!existsSync(path)) return {}
  /** @type {unknown} */
  const lock = JSON.parse(readFileSync(path, 'utf8'))
  return /** @type {{ packages: Packages }} */ (lock).packages
}

const installed = packagesIn('node_modules/.package-lock.json')
const isCurrent = Object.entries(packagesIn('package-lock.json')).every(
  ([path, wanted]) =>
    !path || wanted?.optional || (installed[path]?.version === wanted?.version && existsSync(path)),
)
if (!isCurrent) {
  console.error('Installing dependencies…')
  // Without scripts, since `prepare` would lead back here. A global install or a dry run passes its settings down.
  const command =
    'npm ci --include=dev --ignore-scripts --no-global --no-dry-run --prefix . --no-audit --no-fund --loglevel=error'
  process.exitCode = spawnSync(command, { stdio: 'inherit', shell: true }).status ?? 1
}
