// Traces as the command line names them: files, folders and standard input.
import { CommanderError } from 'commander'
import { readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { ModelError } from '../../src-shared/base/problems.js'
import type { TracedModel } from '../../src-shared/estimation/traces/model.js'
import { stemOf } from '../../src-shared/formats/import.js'
import { isTraces, mayHoldTraces } from '../../src-shared/formats/traces/detect.js'
import { checkTraceSize, TraceReader } from '../../src-shared/formats/traces/reader.js'
import { failure } from '../files.js'
import { clearProgress, EXIT, printProblems, progressLine } from './output.js'
import { inputName, isStandardStream, openInput, type Input } from './streams.js'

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
  opened?: Input,
): Promise<TracedModel> {
  const files: { path: string; isNamed: boolean }[] = []
  for (const given of paths) {
    const found = (await isFolder(given)) ? await filesIn(given) : [given]
    for (const path of found) files.push({ path, isNamed: path === given })
  }
  let size = 0
  for (const { path } of files) size += (await stat(path).catch(() => undefined))?.size ?? 0
  checkTraceSize(size)

  const [reader, showProgress] = [new TraceReader(), progressLine()]
  let done = 0
  async function* counted({ chunks }: Input) {
    for await (const chunk of chunks) {
      done += chunk.length
      if (size) showProgress(done / size)
      yield chunk
    }
  }
  for (const { path, isNamed } of files) {
    const input = opened ?? (await openInput(path))
    if (isTraces(input.head, path)) await reader.stream(counted(input), inputName(path))
    else if (isNamed)
      throw new CommanderError(
        EXIT.usage,
        'usage',
        `error: ${inputName(path)} holds no traces, and only traces can be read together.`,
      )
    else printProblems('warning', [{ message: `${path} holds no traces, and is left out.` }])
  }
  clearProgress()
  return reader.finish({
    name: isStandardStream(paths[0]) ? undefined : stemOf(paths[0].replace(/[\\/]+$/, '')),
    rate,
  })
}
