// Traces as the command line names them: files, folders and standard input.
import { readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { ModelError } from '../../src-shared/base/problems.js'
import type { TracedModel } from '../../src-shared/estimation/traces/model.js'
import { KINDS, type FileChoices } from '../../src-shared/formats/door/kinds.js'
import type { OpenedFile } from '../../src-shared/formats/door/open.js'
import { stemOf } from '../../src-shared/formats/table/read-grid.js'
import { mayHoldTraces } from '../../src-shared/formats/traces/detect.js'
import { checkTraceSize, TraceReader } from '../../src-shared/formats/traces/reader.js'
import { failure } from '../files.js'
import { misuse, openPath, progressOver } from './files.js'
import { clearProgress, printProblems } from './output.js'
import { inputName, isStandardStream } from './streams.js'

export const isFolder = async (path: string) =>
  !isStandardStream(path) && !!(await stat(path).catch(() => undefined))?.isDirectory()

async function filesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true }).catch((error: unknown) => {
    throw failure('read', folder, error)
  })
  const files: string[] = []
  for (const name of names.filter((each) => mayHoldTraces(each)).sort())
    if (!(await isFolder(join(folder, name)))) files.push(join(folder, name))
  if (!files.length)
    throw new ModelError(
      `Cannot read ${folder}: it is a folder, with no .json, .jsonl or .gz file of traces.`,
    )
  return files
}

/** `opened` is the first path, if it has been looked into already. */
export async function readTraces(
  paths: string[],
  rate: number | undefined,
  choices: FileChoices,
  opened?: OpenedFile,
): Promise<TracedModel> {
  const files: { path: string; isNamed: boolean }[] = []
  for (const given of paths) {
    const found = (await isFolder(given)) ? await filesIn(given) : [given]
    for (const path of found) files.push({ path, isNamed: path === given })
  }
  let size = 0
  for (const { path } of files) size += (await stat(path).catch(() => undefined))?.size ?? 0
  checkTraceSize(size)

  const [reader, counted] = [new TraceReader(), progressOver(size)]
  for (const { path, isNamed } of files) {
    const { identity, chunks } = opened ?? (await openPath(path, choices))
    const kind = identity.candidates.at(0)?.kind
    const what = `${inputName(path)} holds no traces`
    const instead = kind ? ` It is ${KINDS[kind].noun}.` : identity.fault ? ` ${identity.fault}` : ''
    if (kind === 'traces' && chunks) await reader.stream(counted(chunks), inputName(path))
    else if (isNamed) throw misuse(`${what}, and only traces can be read together.${instead}`)
    else printProblems('warning', [{ message: `${what}, and is left out.${instead}` }])
  }
  clearProgress()
  return reader.finish({
    name: isStandardStream(paths[0]) ? undefined : stemOf(paths[0].replace(/[\\/]+$/, '')),
    rate,
  })
}
