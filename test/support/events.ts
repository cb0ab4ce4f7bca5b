/** The events of a run, also of one that fails. */
export async function eventsOf<Event>(run: AsyncIterable<Event>): Promise<Event[]> {
  const events: Event[] = [];
  await (async () => {
    for await (const event of run) events.push(event);
  })().catch(() => {});
  return events;
}
