export { fileSinkPublisher } from './file-sink-publisher'
export { reportCoverage, type ReportCoverageOptions } from './report-coverage'
export { type BaseRequestContext, createContext, type RequestContextStore } from './request-context'
