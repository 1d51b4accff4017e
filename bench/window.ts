// The real window, without a GPU: launch, edit and drag. The peer is the same Electron showing one moving box.
import { _electron, type ElectronApplication, type Page } from '@playwright/test'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { findElectron, hasDisplay, sandboxFlags } from '../src-main/cli/runtimes.js'
import { figure, library, median, printTable, verdict } from './measure.js'
import { feedbackModel, listOf, seededRandom } from './models.js'

const ROOT = fileURLToPath(new URL('..', import.meta.url))
const BARE_APP = `const { app, BrowserWindow } = require('electron')
app.whenReady().then(() => new BrowserWindow({ width: 1360, height: 860 }).loadURL('data:text/html,' +
  encodeURIComponent('<body onpointermove="box.style.left = event.x + \\'px\\'"><p id=box class=node style="position:fixed">Box')))`

type Launch = (
  words: string[],
  ready: string,
) => Promise<{ app: ElectronApplication; page: Page; time: number }>

/** From starting the process until `ready` is on the page. */
function launcher(executablePath: string, folder: string): Launch {
  return async ([root, ...words], ready) => {
    const profile = `--user-data-dir=${mkdtempSync(join(folder, 'profile'))}`
    const start = performance.now()
    const app = await _electron.launch({
      executablePath,
      args: [root, ...sandboxFlags(), '--disable-gpu', profile, ...words],
    })
    const page = await app.firstWindow()
    await page.waitForFunction((selector) => document.querySelector(selector), ready, { timeout: 60_000 })
    return { app, page, time: performance.now() - start }
  }
}

const quit = (app: ElectronApplication) =>
  Promise.all([app.waitForEvent('close'), app.evaluate(({ app }) => app.exit(0)).catch(() => undefined)])

/** From the key press until the frame after the new result is in the page. */
async function editTime(page: Page): Promise<number> {
  await page.locator('.react-flow__node[data-id="s1"]').click()
  const field = page.getByLabel('Service time', { exact: true })
  const times: number[] = []
  for (const text of listOf(11, (at) => `${300 + 10 * at} ms`)) {
    await field.fill(text)
    await page.waitForTimeout(700)
    await page.evaluate(`window.shown = new Promise((resolve) => {
      const headline = document.querySelector('.headline'), before = headline.querySelectorAll('b')[1].textContent
      addEventListener('keydown', ({ timeStamp }) => {
        const observer = new MutationObserver(() => {
          if (headline.querySelectorAll('b')[1].textContent === before) return
          observer.disconnect()
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)))
        })
        observer.observe(headline, { subtree: true, childList: true, characterData: true })
      }, { once: true, capture: true })
    }), 0`)
    await page.keyboard.press('Enter')
    times.push(await page.evaluate<number>('window.shown'))
  }
  return median(times)
}

/** From the key press until the headline shows a new simulated p95, known to ±5%. */
async function simulatedTime(page: Page): Promise<number> {
  await page.locator('.react-flow__node[data-id="app"]').click()
  const times: number[] = []
  for (const text of listOf(11, (at) => `${17 + 0.15 * at} ms`)) {
    await page.locator('.headline .basis:not(.running)', { hasText: '±' }).waitFor({ timeout: 60_000 })
    await page.getByLabel('Service time', { exact: true }).fill(text)
    await page.evaluate(`window.shown = new Promise((resolve) => {
      const headline = document.querySelector('.headline')
      addEventListener('keydown', ({ timeStamp }) => {
        let hasYielded = false
        const observer = new MutationObserver(() => {
          const percent = headline.querySelector('.basis').textContent.match(/±([\\d.]+)%/)?.[1]
          hasYielded ||= !percent
          if (!hasYielded || !(percent <= 5)) return
          observer.disconnect()
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)))
        })
        observer.observe(headline, { subtree: true, childList: true, characterData: true })
      }, { once: true, capture: true })
    }), 0`)
    await page.keyboard.press('Enter')
    times.push(await page.evaluate<number>('window.shown'))
  }
  return median(times)
}

/** Frames a second while the pointer moves once in every frame. */
async function dragRate(page: Page, selector: string): Promise<number> {
  const box = await page.locator(selector).boundingBox()
  if (!box) throw new Error(`${selector} is not in sight.`)
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2]
  await page.mouse.move(x, y)
  await page.mouse.down()
  await page.mouse.move(x + 8, y + 8)
  const rate = await page.evaluate<number>(`(async () => {
    const start = performance.now()
    let frames = 0
    for (; performance.now() - start < 3000; frames++) {
      const at = { clientX: ${x} + 100 + 90 * Math.sin(frames / 6), clientY: ${y} + 70 + 60 * Math.cos(frames / 6), buttons: 1, bubbles: true, view: window, pointerId: 1, isPrimary: true }
      const target = document.querySelector(${JSON.stringify(selector)})
      target.dispatchEvent(new PointerEvent('pointermove', at))
      target.dispatchEvent(new MouseEvent('mousemove', at))
      await new Promise(requestAnimationFrame)
    }
    return (1000 * frames) / (performance.now() - start)
  })()`)
  const moved = await page.locator(selector).boundingBox()
  if (moved?.x === box.x && moved.y === box.y) throw new Error('The drag moved nothing.')
  await page.mouse.up()
  await page.keyboard.press('ControlOrMeta+z')
  return rate
}

async function launchTime(launch: Launch, words: string[], ready: string): Promise<number> {
  const times: number[] = []
  while (times.length < 5) {
    const { app, time } = await launch(words, ready)
    times.push(time)
    await quit(app)
  }
  return median(times)
}

export async function measureWindow(): Promise<void> {
  const electron = findElectron(ROOT)
  if (!electron || !hasDisplay())
    return console.log('\nThe window is skipped: it needs Electron and a display (xvfb-run will do).')
  const folder = mkdtempSync(join(tmpdir(), 'sojourn-bench-'))
  const launch = launcher(electron, folder)
  const SOLVED = '.app:not(.stale) .headline b'
  const NODE = '.react-flow__node[data-id="s1"]'

  writeFileSync(join(folder, 'package.json'), '{ "name": "bare", "version": "1.0.0", "main": "bare.cjs" }')
  writeFileSync(join(folder, 'bare.cjs'), BARE_APP)
  const bare = await launch([folder], '#box')
  const bareRate = await dragRate(bare.page, '#box')
  await quit(bare.app)
  const [bareLaunch, ownLaunch] = [
    await launchTime(launch, [folder], '#box'),
    await launchTime(launch, [ROOT], SOLVED),
  ]
  const rows = [
    [
      'Launch to a solved model',
      `${figure(ownLaunch)} ms`,
      `${figure(ownLaunch / bareLaunch)}× ${figure(bareLaunch)} ms`,
      `2 s ${verdict(ownLaunch < 2000)}`,
    ],
  ]

  const shop = await launch([ROOT, join(ROOT, 'examples/three-tier-web-shop.sojourn')], SOLVED)
  const toP95 = await simulatedTime(shop.page)
  await quit(shop.app)
  rows.push(['The shop: edit to a p95 at ±5%', `${figure(toP95)} ms`, '', `1 s ${verdict(toP95 < 1000)}`])

  for (const stations of [200, 2000]) {
    const file = join(folder, `${stations}.sojourn`)
    writeFileSync(file, library.writeModel(feedbackModel(seededRandom(1), stations, 3)))
    const { app, page, time } = await launch([ROOT, file], SOLVED)
    const isHuge = stations === 2000
    const editTarget = isHuge ? 150 : 100
    rows.push([
      `${figure(stations)} stations: launch`,
      `${figure(time)} ms`,
      `${figure(time / bareLaunch)}×`,
      isHuge ? `3 s ${verdict(time < 3000)}` : '',
    ])
    for (const view of isHuge ? ['as opened'] : ['as opened', 'all in sight']) {
      if (view === 'all in sight') await page.getByRole('button', { name: 'Zoom to Fit' }).click()
      const [edit, rate] = [await editTime(page), await dragRate(page, NODE)]
      rows.push(
        [`  edit, ${view}`, `${figure(edit)} ms`, '', `${editTarget} ms ${verdict(edit < editTarget)}`],
        [
          `  drag, ${view}`,
          `${figure(rate)}/s`,
          `${figure(rate / bareRate)}× ${figure(bareRate)}/s`,
          `30/s ${verdict(rate >= 30)}`,
        ],
      )
    }
    await quit(app)
  }
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  printTable('The window', [['Measure', 'Sojourn', 'Beside a bare Electron', 'Target'], ...rows])
}
