// Says what a file is when it is nothing that Sojourn reads, and what to do instead.

const PICTURE = 'A picture holds no figures that can be read. Export them as CSV.'
const UNPACK = 'Unpack it first. Only gzip is read as it is.'
const AS_TABLE = 'Save it as .xlsx or .csv.'

/** Each is tried on the file's first bytes, taken as Latin-1. */
/* eslint-disable no-control-regex -- Signatures are made of them. */
const SIGNATURES: [RegExp, what: string, advice: string][] = [
  [/^\x89PNG/, 'a PNG picture', PICTURE],
  [/^\xFF\xD8\xFF/, 'a JPEG picture', PICTURE],
  [/^GIF8[79]a/, 'a GIF picture', PICTURE],
  [/^RIFF[^]{4}WEBP/, 'a WebP picture', PICTURE],
  [/^(II\*\0|MM\0\*)/, 'a TIFF picture', PICTURE],
  [/^%PDF-/, 'a PDF document', 'Copy its table, or export the figures as CSV.'],
  [/^\xD0\xCF\x11\xE0/, 'an old .xls workbook, or one with a password', AS_TABLE],
  [/^PK\x03\x04[^]{26}mimetypeapplication\/vnd\.oasis/, 'an OpenDocument file', AS_TABLE],
  [/^PAR1/, 'a Parquet file', 'Export it as CSV.'],
  [/^SQLite format 3/, 'an SQLite database', 'Export its table as CSV.'],
  [/^\x28\xB5\x2F\xFD/, 'a Zstandard archive', UNPACK],
  [/^BZh\d1AY/, 'a bzip2 archive', UNPACK],
  [/^\xFD7zXZ/, 'an xz archive', UNPACK],
  [/^7z\xBC\xAF/, 'a 7-Zip archive', UNPACK],
  [/^Rar!\x1A/, 'a RAR archive', UNPACK],
  [/^[^]{257}ustar/, 'a tar archive', UNPACK],
  [
    /^([^]{4})?\n[^]{0,400}\x0Cservice\.name\x12/,
    'OpenTelemetry data as protobuf',
    'Export it as JSON: give the collector’s file exporter "format: json".',
  ],
]
/** Text has tabs, ends of lines, a terminal's escapes and a last Ctrl-Z. NULs are padding, or half of UTF-16. */
const CONTROL = /[\x01-\x08\x0E-\x19\x1C-\x1F]/g
/* eslint-enable no-control-regex */
const MOST_CONTROL = 0.02
const SAMPLE = 2048

export const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes.subarray(0, SAMPLE))

export function knownBinary(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes)
  const [, what, advice] = SIGNATURES.find(([signature]) => signature.test(start)) ?? []
  return what && `This is ${what}. ${advice}`
}

/** `text` is the file's beginning, decoded. */
export function unknownBinary(text: string): string | undefined {
  const sample = text.slice(0, SAMPLE)
  const isBinary = (sample.match(CONTROL)?.length ?? 0) > Math.max(1, MOST_CONTROL * sample.length)
  return isBinary ? 'This is a binary file, of no kind that Sojourn reads.' : undefined
}

/** `root` is the tag of an XML file's first element. */
export function foreignXml(root: string): string {
  if (root === 'testResults')
    return 'This JMeter log is XML. Save it as CSV, with jmeter.save.saveservice.output_format=csv.'
  if (root === 'svg') return `This is an SVG picture. ${PICTURE}`
  if (/^(html|table|head|body|meta)$/i.test(root))
    return 'This is a web page. Copy its table, or export that as CSV.'
  if (root === 'Workbook') return `This is a workbook in Excel’s old XML format. ${AS_TABLE}`
  return `This is XML, but <${root}> does not start a JMT model.`
}

export const FOREIGN_JSON =
  'This is not a Sojourn model. It is JSON, but it is neither traces nor an export of Prometheus, CloudWatch or k6.'
export const JOB_LOG =
  'This is a log with a row for each call or job, which Sojourn cannot read yet. Count its rows by interval first.'
