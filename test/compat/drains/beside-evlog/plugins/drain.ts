export default defineNitroPlugin((nitro) => {
  nitro.hooks.hook('evlog:drain', ({ event }) => console.log(JSON.stringify({ drained: event.path, isOurs: 'eventId' in event })))
})
