import { getRequestHeader, type H3Event, sendNoContent, setResponseHeaders, setResponseStatus } from 'h3'
import { assets, assetsVersion } from '#logbook/inspector'
import { isAllowed } from './access/gate'
import { inspectorPath } from './paths'

const ICON = 'data:image/svg+xml,' + encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><rect width="24" height="24" rx="6" fill="#0f766e"/><path d="M6 8h7M9 12h9M7 16h6" stroke="#fff" stroke-width="2.2" stroke-linecap="round"/></svg>')

const ASSET_TYPES = { 'app.js': 'text/javascript', 'app.css': 'text/css' }

/** The page holds no data, so it is sent to anyone: it is also the sign-in form. */
export async function sendPage(event: H3Event): Promise<string> {
  if (!await isAllowed(event)) setResponseStatus(event, 401)
  setResponseHeaders(event, { 'content-type': 'text/html; charset=utf-8' })
  const root = inspectorPath().replace(/[&"<>]/g, character => `&#${character.charCodeAt(0)};`)
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Logbook</title>
<link rel="icon" href="${ICON}">
<link rel="stylesheet" href="${root}/app.css">
<script type="module" src="${root}/app.js"></script>
<div id="app"></div>
<noscript>The inspector needs JavaScript.</noscript>
</html>
`
}

export function sendAsset(event: H3Event, name: keyof typeof ASSET_TYPES): Blob | ReturnType<typeof sendNoContent> {
  const etag = `"${assetsVersion}"`
  setResponseHeaders(event, { 'cache-control': 'no-cache', etag })
  if (getRequestHeader(event, 'if-none-match')?.endsWith(etag)) return sendNoContent(event, 304)
  return new Blob([Uint8Array.from(atob(assets[name]), character => character.charCodeAt(0))], { type: `${ASSET_TYPES[name]}; charset=utf-8` })
}
