import { createLog, type Log } from '../../core/logger/create-log'
import { client, submit } from './client'
import { encode } from './encode'

export const log: Log = /* @__PURE__ */ createLog({
  levelOfTag: tag => client.levels[tag],
  defaultLevel: () => client.level,
  setDefaultLevel: level => client.level = level,
  write: (level, { tag, message, sources }) => submit({ kind: 'log', level, tag, message, fields: Object.assign({}, ...sources.map(source => encode(source))) }),
  flush: async () => client.transport?.flush(),
})
