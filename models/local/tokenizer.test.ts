import { readFile } from "node:fs/promises";
import { Tokenizer } from "@huggingface/tokenizers";
import { expect, test } from "vitest";
import { sampleHistory } from "../../ingest/sample.js";
import { runnableFiles } from "./files.js";
import { loadTokenizer } from "./tokenizer.js";

const ODD = ["constructor __proto__ toString", "Zoë's 1,200.50 € 猫が好き", 'a "quoted\\" pneumonoultramicroscopic ☃'];

test.each(["embedder", "reader"])("the %s's tokens are those of the library with its own tables", async (role) => {
  const { tokenizer: path } = await runnableFiles(role, undefined);
  const ours = await loadTokenizer(path);
  const library = new Tokenizer(JSON.parse(await readFile(path, "utf8")), {});
  for (const text of [...ODD, ...(await sampleHistory()).map(({ text }) => text.replace(/\s+/g, " "))]) {
    expect(ours.encode(ours.tokenize(text, 1_000)).ids).toEqual(library.encode(text).ids);
  }
});
