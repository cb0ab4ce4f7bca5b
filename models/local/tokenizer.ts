import { z } from "zod";
import { perWord } from "../../core/per-word.js";
import { readJson } from "./json.js";
import { TokenModel, withoutTables } from "./token-tables.js";

/** One model input, with its special tokens. */
export interface Encoding {
  ids: number[];
  types: number[];
}

export interface Tokenizer {
  /** Whether a text's tokens are those of its words, taken one at a time, as in BERT and RoBERTa. */
  wordByWord: boolean;
  /** The text's first `limit` tokens. */
  tokenize(text: string, limit: number): string[];
  tokenizeWord(word: string): string[];
  encode(first: string[], second?: string[]): Encoding;
}

/** The part of the library that we use. Its own declarations do not resolve under NodeNext. */
interface Library {
  tokenize(text: string): string[];
  token_to_id(token: string): number | undefined;
  model: { unk_token_id?: number; tokens_to_ids: Map<string, number> };
  post_processor: ((a: string[], b: string[] | null, special: true) => Processed) | null;
}
type Processed = { tokens: string[]; token_type_ids?: number[] };

const Definition = z.looseObject({
  added_tokens: z.array(z.looseObject({ special: z.boolean().optional() })).default([]),
  model: TokenModel,
  pre_tokenizer: z.looseObject({ type: z.string() }).nullable(),
  post_processor: z.looseObject({ type: z.string() }).nullish(),
});

/** Twice what English needs, so that a pasted book is not tokenized only to be cut. */
const CHARACTERS_PER_TOKEN = 10;
/** Enough for any real word; the rest of a key or a hash tells a model nothing. */
const TOKENS_PER_WORD = 32;

export async function loadTokenizer(path: string): Promise<Tokenizer> {
  const { Tokenizer } = await import("@huggingface/tokenizers");
  const definition = await readJson(path, Definition);
  // Without these, a "[SEP]" that someone typed stays text.
  const added_tokens = definition.added_tokens.filter(({ special }) => !special);
  const { model, tables } = withoutTables(definition.model);
  const library: Library = new Tokenizer({ ...definition, model, added_tokens }, {});
  Object.assign(library.model, tables(library.model.tokens_to_ids));
  // RoBERTa knows one type of token, though the library marks a second text as another.
  const typed = definition.post_processor?.type !== "RobertaProcessing";
  function tokenize(text: string, limit: number): string[] {
    const head = text.replace(/\s+/g, " ").slice(0, limit * CHARACTERS_PER_TOKEN);
    // BERT would read "kayak🎉" as one unknown word.
    const spaced = head
      .normalize("NFC")
      .replace(/(?<=[\p{L}\p{N}])(?=\p{ExtPict})|(?<=\p{ExtPict}\ufe0f?\p{EMod}?)(?=[\p{L}\p{N}])/gu, " ");
    return library.tokenize(spaced).slice(0, limit);
  }
  return {
    wordByWord: ["BertPreTokenizer", "ByteLevel"].includes(definition.pre_tokenizer?.type ?? ""),
    tokenize,
    tokenizeWord: perWord((word) => tokenize(word, TOKENS_PER_WORD)),
    encode(first, second) {
      const plain: Processed = { tokens: [...first, ...(second ?? [])] };
      const { tokens, token_type_ids } = library.post_processor?.(first, second ?? null, true) ?? plain;
      const ids = tokens.map((token) => library.token_to_id(token) ?? library.model.unk_token_id ?? 0);
      return { ids, types: (typed && token_type_ids) || ids.map(() => 0) };
    },
  };
}
