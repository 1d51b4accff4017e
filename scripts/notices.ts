// Writes the licences of what a bundle holds beside it. Vite's own `build.license` does not look into workers.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import type { Plugin } from 'vite'
import { fontNotices, standardText } from './standard-licences.js'

interface Manifest {
  name: string
  version: string
  license?: string
  author?: string | { name: string }
  dependencies?: Record<string, string>
}

const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt'
const RULE = '='.repeat(78)

const manifestIn = (folder: string) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest

function findPackage(name: string, from: string): string | undefined {
  return createRequire(join(from, 'package.json'))
    .resolve.paths(name)
    ?.map((modules) => join(modules, name))
    .find((folder) => existsSync(join(folder, 'package.json')))
}

/** The folder of the package that a module, a style sheet or a font comes from. */
function packageOf(id: string): string | undefined {
  return /^\0?(.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)[\\/]/.exec(id)?.[1]
}

/** A package may ship with its dependencies built in, where the bundler cannot see them. */
function withDependencies(folders: Iterable<string>): Set<string> {
  const all = new Set(folders)
  for (const folder of all) {
    for (const name of Object.keys(manifestIn(folder).dependencies ?? {})) {
      const found = !name.startsWith('@types/') && findPackage(name, folder)
      if (found) all.add(found)
    }
  }
  return all
}

function licenceIn(folder: string, { name, license, author }: Manifest): string {
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').replaceAll('\r', '').trim())
  const holder = (typeof author === 'object' ? author.name : author) ?? `the authors of ${name}`
  const text = texts.join('\n\n') || standardText(license, holder)
  if (!text) throw new Error(`${name} has no licence file. Add "${license}" to scripts/standard-licences.ts.`)
  return [text, ...fontNotices(name)].join('\n\n')
}

export function noticesFor(folders: Iterable<string>): string {
  const packagesByText = new Map<string, Set<string>>()
  for (const folder of [...withDependencies(folders)].sort()) {
    const manifest = manifestIn(folder)
    const text = licenceIn(folder, manifest)
    const packages = packagesByText.get(text) ?? new Set()
    packagesByText.set(text, packages.add(`${manifest.name} ${manifest.version}`))
  }
  const sections = [...packagesByText].map(([text, packages]) =>
    [RULE, ...packages, RULE, '', text].join('\n'),
  )
  return `${['The files in this folder hold work by others, under these terms.', ...sections].join('\n\n')}\n`
}

/** `inWorkers` goes among a build's worker plugins, which have all run by the time that `inBundle` writes. */
export function thirdPartyNotices(): { inBundle: Plugin; inWorkers: Plugin } {
  const folders = new Set<string>()
  const inWorkers = {
    name: 'third-party-notices:collect',
    generateBundle(_, bundle) {
      for (const file of Object.values(bundle)) {
        const sources =
          file.type === 'chunk'
            ? file.moduleIds
            : file.originalFileNames.map((name) => resolve(this.environment.config.root, name))
        for (const folder of sources.map(packageOf)) if (folder) folders.add(folder)
      }
    },
  } satisfies Plugin
  const inBundle: Plugin = {
    name: 'third-party-notices',
    generateBundle(options, bundle) {
      inWorkers.generateBundle.call(this, options, bundle)
      if (folders.size) this.emitFile({ type: 'asset', fileName: NOTICES_FILE, source: noticesFor(folders) })
    },
  }
  return { inBundle, inWorkers }
}
