// Chromium's sandbox: what to say when the system will not let it start.
import { dirname, join } from 'node:path'

const ABORTS =
  /SUID sandbox helper|No usable sandbox|Failed to move to new namespace|sandbox\/linux.*FATAL|FATAL.*credentials\.cc/

/** Why Electron aborted and how to mend it, if its `log` blames the sandbox. */
export function sandboxAdvice(binary: string, log: string): string | undefined {
  if (!ABORTS.test(log)) return undefined
  const helper = join(dirname(binary), 'chrome-sandbox')
  return [
    'Electron’s sandbox cannot start, because this system restricts user namespaces (Ubuntu does from 24.04 on).',
    'To mend it, let the sandbox’s helper run as root:',
    `  sudo chown root:root "${helper}"`,
    `  sudo chmod 4755 "${helper}"`,
  ].join('\n')
}
