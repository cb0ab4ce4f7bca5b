/** Past these, input is refused with `LIMIT_EXCEEDED`. Each sits well above what people really bring. */
export const limits = {
  /** Characters in one turn: a pasted book. */
  turn: 1_000_000,
  /** Characters in a turn's metadata, as JSON. */
  metadata: 50_000_000,
  /** Characters in a question or a search query. */
  question: 20_000,
  /** Characters in an id, speaker, session, tag or scope name. */
  name: 1_000,
  /** Levels of nesting in metadata, payloads and filters. */
  nesting: 64,
  /** Levels of `and`, `or` and `not` in a filter. SQL parsers give up not far past it. */
  filterDepth: 12,
  /** Bytes in one imported file, after unpacking. */
  file: 20_000_000_000,
  /** Characters in a JSON value that must be read whole, such as one ChatGPT conversation. */
  fileItem: 50_000_000,
  /** The same in our own export, whose records may predate any limit: nearly the longest text that Node can hold. */
  exportItem: 530_000_000,
  /** Levels of nesting in a JSON file. */
  fileNesting: 256,
  /** Files in one zip or folder. */
  archiveFiles: 500_000,
  /** How many times its packed size a zip or gzip file may unpack to, once past 50 MB. Chats reach about 20. */
  expansion: 200,
} as const;
