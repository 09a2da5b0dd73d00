import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'

const settings = { delayMs: 0, isDown: false }
const seen = new Uint8Array(10_000_000)
const counts = { distinct: 0, repeated: 0 }

const server = createServer(async (request, response) => {
  const records = await json(request)
  if (settings.delayMs) await sleep(settings.delayMs)
  if (settings.isDown) return response.writeHead(503).end()
  for (const { n } of records) counts[seen[n]++ ? 'repeated' : 'distinct']++
  response.end()
}).listen(0, '127.0.0.1', () => process.send(server.address().port))

process.on('message', (change) => {
  Object.assign(settings, change)
  process.send(counts)
})
process.on('disconnect', () => process.exit())
