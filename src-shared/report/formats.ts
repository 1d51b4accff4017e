export const REPORT_FORMATS = ['pdf', 'html', 'csv'] as const
export type ReportFormat = (typeof REPORT_FORMATS)[number]
