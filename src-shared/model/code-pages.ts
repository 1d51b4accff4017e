// Guesses the legacy code page of text that is not Unicode. Nothing in such a file names it.

export interface CodePage {
  /** As `TextDecoder` knows it. */
  label: string
  name: string
}

const WESTERN: CodePage = { label: 'windows-1252', name: 'Windows-1252' }
const CYRILLIC: CodePage = { label: 'windows-1251', name: 'Windows-1251 (Cyrillic)' }

const JAPANESE =
  /[ぁ-んァ-ヶー日時間分秒数量率名前後表示能力処理受付窓口電話注文予約客人員待行列平均使用利訪問回到着要求件発送検査会計倉庫営業部店本社内外入出中大小高低]/g
/** East Asian code pages accept much the same bytes, so each is known by its frequent characters. */
const DOUBLE_BYTE: (CodePage & { frequent: RegExp })[] = [
  { label: 'shift_jis', name: 'Shift-JIS (Japanese)', frequent: JAPANESE },
  {
    label: 'gb18030',
    name: 'GBK (Chinese)',
    frequent:
      /[的一是不在有中大小上下人个用时间服务器数据库磁盘网络页请求处理队列站点名称访问次率利使平均秒毫分钟客户电话应前后端存缓销售订单系统节量到达台支付内部]/g,
  },
  {
    label: 'big5',
    name: 'Big5 (Chinese)',
    frequent:
      /[的一是不在有中大小上下人個用時間服務伺器數據資料庫磁碟網路頁請求處理佇隊列站點名稱訪問次率利使平均秒毫分鐘客戶電話應前後端存銷售訂單系統節量到達台支付內部功能]/g,
  },
  {
    label: 'euc-kr',
    name: 'EUC-KR (Korean)',
    frequent:
      /[이의가는을에다고하지기서버시간비스데터베디크웹요청처리대열름방문수률율사용평균초분객전화상담원주제결판매장치접창구영업부]/g,
  },
  { label: 'euc-jp', name: 'EUC-JP (Japanese)', frequent: JAPANESE },
]

const SAMPLE_BYTES = 200_000
const BEYOND_ASCII = /\P{ASCII}/gu
/** What other scripts look like in Windows-1252: long runs of accents, and rare signs. */
const GARBLED = /\P{ASCII}{3,}|[\x81\x8d\x8f\x90\x9dƒˆ‰‹Œ†‡˜›•](?! )|[¡-¿]\P{ASCII}/gu

/** Some versions of Node decode Windows-1252 as Latin-1 unless they are streaming. */
export const decodeAs = (label: string, bytes: Uint8Array) =>
  new TextDecoder(label).decode(bytes, { stream: true })

/** The share of the characters beyond ASCII that `pattern` covers. */
const shareOf = (text: string, pattern: RegExp) =>
  (text.match(pattern)?.join('').length ?? 0) / (text.match(BEYOND_ASCII)?.length ?? 1)

/** `isEvident` if the text reads as a language, rather than merely decoding. */
export function guessCodePage(bytes: Uint8Array): CodePage & { isEvident?: boolean } {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 1)
  const sample = bytes.subarray(start, start + SAMPLE_BYTES)
  if (shareOf(decodeAs(WESTERN.label, sample), GARBLED) < 0.3) return WESTERN
  const fitting = DOUBLE_BYTE.map((page) => ({ page, text: decodeAs(page.label, sample) }))
    .filter(({ text }) => !/[\uFFFD\p{Co}\uFF61-\uFF65]/u.test(text))
    .map(({ page, text }) => ({ page, text, score: shareOf(text, page.frequent) }))
    .sort((a, b) => b.score - a.score)
  if (fitting.length && fitting[0].score >= 0.3) return { ...fitting[0].page, isEvident: true }
  const cyrillicWord = /(?<!\p{L})(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁ]+)(?!\p{L})/gu
  if (shareOf(decodeAs(CYRILLIC.label, sample), cyrillicWord) > 0.9) return CYRILLIC
  return fitting.find(({ text }) => shareOf(text, /[\p{sc=Han}ぁ-ヶー]/gu) > 0.8)?.page ?? WESTERN
}
