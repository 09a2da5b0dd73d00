// Turns HTTP requests into the events of a Lambda function URL.
import { createServer } from 'node:http'

const { handler } = await import(process.env.LAMBDA_HANDLER)
const { HOST, PORT } = process.env

createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, `http://${HOST}`)
  const reply = await handler({
    rawPath: pathname,
    queryStringParameters: Object.fromEntries(searchParams),
    headers: request.headers,
    body: String(Buffer.concat(await request.toArray())),
    requestContext: { http: { method: request.method } },
  }, {})
  response.writeHead(reply.statusCode, reply.headers).end(Buffer.from(reply.body, reply.isBase64Encoded ? 'base64' : 'utf8'))
}).listen(PORT, HOST, () => console.log(`Listening on ${HOST}:${PORT}`))
