import { getRequestHeader, type H3Event, setResponseHeaders } from 'h3'
import { Refusal } from './refusal'

function hostOf(origin: string): string | undefined {
  return URL.canParse(origin) ? new URL(origin).host : undefined
}

/** True unless a browser says that another site made the request. Other clients send neither header. */
export function isSameOrigin(event: H3Event): boolean {
  const site = getRequestHeader(event, 'sec-fetch-site')
  if (site) return site === 'same-origin' || site === 'none'
  const origin = getRequestHeader(event, 'origin')
  if (!origin) return true
  // Plain HTTP gets no `Sec-Fetch-Site`, and a proxy may have changed `Host`.
  const hosts = [getRequestHeader(event, 'host'), getRequestHeader(event, 'x-forwarded-host')?.split(',')[0]!.trim()]
  return hosts.some(host => host !== undefined && host.toLowerCase() === hostOf(origin))
}

/** Lets the app's own origin through, grants CORS to a listed one, and refuses the rest. */
export function admitOrigin(event: H3Event, isListed: (origin: string) => boolean): void {
  const origin = getRequestHeader(event, 'origin')
  if (origin && isListed(origin)) {
    setResponseHeaders(event, {
      'access-control-allow-origin': origin,
      'access-control-allow-methods': 'POST',
      'access-control-allow-headers': 'content-type',
      'access-control-expose-headers': 'retry-after',
      'access-control-max-age': 86_400,
      'vary': 'origin',
    })
  }
  else if (!isSameOrigin(event)) {
    throw new Refusal(403, 'origin', `The origin ${origin?.slice(0, 200) ?? '(not given)'} may not send here. Add it to logbook.ingest.origins.`)
  }
}
