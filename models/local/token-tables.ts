import { z } from "zod";

/** The `model` of a tokenizer.json. Its tables are not checked entry by entry, which would take as long as copying. */
export const TokenModel = z.looseObject({
  type: z.string().optional(),
  unk_token: z.string().nullish(),
  vocab: z.custom<Record<string, number>>((value) => typeof value === "object" && value !== null),
  merges: z.custom<(string | string[])[]>(Array.isArray).optional(),
});

/**
 * The tokenizer library copies a vocabulary and its merges into maps, which is most of the time that it takes to
 * load. So it is given a `model` without them, and then `tables` that look things up in the parsed file.
 */
export function withoutTables(whole: z.output<typeof TokenModel>) {
  const { type, unk_token, vocab, merges = [] } = whole;
  if (type !== "WordPiece" && type !== "BPE") return { model: whole, tables: () => ({}) };
  const idOf = (token: string) => (Object.hasOwn(vocab, token) ? vocab[token] : undefined);
  const ranks = new Map<string, number>();
  merges.forEach((pair, rank) => {
    ranks.set(typeof pair === "string" ? pair : pair.join(" "), rank);
  });
  return {
    model: { ...whole, vocab: unk_token ? { [unk_token]: idOf(unk_token) } : {}, merges: [] },
    tables: (added: ReadonlyMap<string, number>) => ({
      tokens_to_ids: {
        get: (token: string) => added.get(token) ?? idOf(token),
        has: (token: string) => added.has(token) || idOf(token) !== undefined,
      },
      bpe_ranks: { get: (pairAsJson: string) => ranks.get(JSON.parse(pairAsJson).join(" ")) },
    }),
  };
}
