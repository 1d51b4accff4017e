// The interface is served from a scheme of its own, and may reach nothing else.
import { app, protocol, session, type WebFrameMain } from 'electron'
import { readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'

const SCHEME = 'sojourn'
const BUILT = join(__dirname, '../renderer')
const DEVELOPMENT_SERVER = app.isPackaged ? undefined : process.env.ELECTRON_RENDERER_URL

export const PAGE = DEVELOPMENT_SERVER ? `${DEVELOPMENT_SERVER}/` : `${SCHEME}://app/`

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}
/** The page has a policy of its own. A worker has only the one that it is served with. */
const WORKER_POLICY = "default-src 'none'; script-src 'self'; worker-src 'self'"
const PERMISSIONS = ['clipboard-read', 'clipboard-sanitized-write']

export const isOwnFrame = (frame: WebFrameMain | null) =>
  !!frame && !frame.parent && frame.url.startsWith(PAGE)

async function builtFile({ url }: Request): Promise<Response> {
  const { pathname } = new URL(url)
  const path = join(BUILT, pathname === '/' ? 'index.html' : pathname)
  const type = TYPES[extname(path)]
  const content = type && path.startsWith(BUILT + sep) && (await readFile(path).catch(() => undefined))
  if (!content) return new Response(null, { status: 404 })
  const headers = {
    'Content-Type': type,
    'X-Content-Type-Options': 'nosniff',
    ...(extname(path) === '.js' && { 'Content-Security-Policy': WORKER_POLICY }),
  }
  return new Response(content, { headers })
}

/** Must be called before the app is ready. */
export function confineApp(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ])
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  })
}

export function confineSession(): void {
  const own = session.defaultSession
  protocol.handle(SCHEME, builtFile)
  own.setPermissionRequestHandler((contents, permission, decide) =>
    decide(PERMISSIONS.includes(permission) && isOwnFrame(contents.mainFrame)),
  )
  own.setPermissionCheckHandler(
    (contents, permission) => PERMISSIONS.includes(permission) && isOwnFrame(contents?.mainFrame ?? null),
  )
  // The spell checker would fetch dictionaries.
  own.setSpellCheckerEnabled(false)
  own.setSpellCheckerLanguages([])
  if (!DEVELOPMENT_SERVER)
    own.webRequest.onBeforeRequest({ urls: ['*://*/*', 'ws://*/*', 'wss://*/*'] }, (_, decide) =>
      decide({ cancel: true }),
    )
}
