import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Lends `html` as a file in a folder of its own: a report is too long to be a data URL. */
export async function withTemporaryPage<T>(
  html: string,
  use: (page: string, folder: string) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sojourn-'))
  try {
    const page = join(folder, 'report.html')
    await writeFile(page, html)
    return await use(page, folder)
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined)
  }
}
