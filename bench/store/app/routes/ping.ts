export default defineEventHandler(() => 'pong')
