/** The usual names of each field, best first, in lower case and without spaces or punctuation. */
const NAMES = {
  text: "text content message body messagetext messagebody messagecontent msg utterance parts memory note comment transcript contents entry value notes",
  speaker:
    "speaker speakername author authorname sender sendername from fromname name username user who person participant",
  role: "role",
  at: "at timestamp datetime createdat sentat createtime creationtime timestampms timestamputc ts created sent when date messagedate datesent day time",
  clock: "time timeofday",
  timeZone: "timezone tz",
  id: "id messageid turnid msgid uuid",
  session: "session sessionid conversationid conversation threadid thread chatid",
  metadata: "metadata meta",
};
export type Field = keyof typeof NAMES;
/** Which of an object's keys, or a table's columns, holds each field. */
export type Layout = Partial<Record<Field, string>>;

/** The user's own names for fields. */
export type ChosenFields = Partial<Record<"text" | "speaker" | "at" | "id" | "session" | "metadata", string>>;

const CANDIDATES = Object.entries(NAMES).map(([field, names]) => [field as Field, names.split(" ")] as const);
const simple = (name: string) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export function layoutOf(keys: readonly string[], chosen: ChosenFields = {}): Layout {
  const free = new Map(keys.toReversed().map((key) => [simple(key), key]));
  const layout: Layout = {};
  function claim(field: Field, names: readonly string[]) {
    const name = names.find((name) => free.has(name));
    if (name === undefined || layout[field] !== undefined) return;
    layout[field] = free.get(name);
    free.delete(name);
  }
  for (const [field, name] of Object.entries(chosen)) {
    // An unclaimed field becomes metadata.
    if (field === "metadata") free.delete(simple(name));
    else claim(field as Field, [simple(name)]);
  }
  for (const [field, names] of CANDIDATES) claim(field, names);
  return layout;
}

const CLOCK = /^\d\d?[:.]\d\d(?![./]\d{4})/;

/** Whether `clock` is the time of day that `day` lacks, as when "date" and "time" are two fields. */
export const completesDay = (day: unknown, clock: unknown): boolean =>
  day !== undefined && !String(day).includes(":") && CLOCK.test(String(clock ?? "").trim());
