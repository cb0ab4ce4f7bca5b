import { expect, test } from "vitest";
import { rerankEvidence } from "./rerank.js";

const turn = (text, sequence, speaker = "Priya") => ({
  id: `t${sequence}`,
  kind: "turn",
  sources: [`t${sequence}`],
  session: "s",
  sequence,
  speaker,
  text,
});
const many = (count, text = "It rained.") => Array.from({ length: count }, (_, index) => turn(text, index));
const idsOf = (records) => records.map(({ id }) => id);

/** Reranks with a stand-in for the cross-encoder, and tells what it was given. */
async function rerank(query, records, logit = (_passage) => 0) {
  const read = [];
  const models = {
    async rerank(_, passages) {
      read.push(...passages);
      return logit ? passages.map(logit) : undefined;
    },
  };
  return { ...(await rerankEvidence.local({ query, records }, models)), read };
}

test("a clear verdict moves a record up, and a slight one does not", async () => {
  const records = () => [...many(2), turn("The key is under the mat.", 2)];
  const favour = (by) => (passage) => (passage.includes("key") ? by : 0);
  expect((await rerank("Where is the key?", records(), favour(12))).ids).toEqual(["t2", "t0", "t1"]);
  expect((await rerank("Where is the key?", records(), favour(0.3))).ids).toEqual(["t0", "t1", "t2"]);
});

test("a reply is read after its question", async () => {
  const records = [turn("Okafor.", 5), turn("Morning. Who is your dentist?", 4, "Wojtek")];
  expect((await rerank("Who is Priya's dentist?", records)).read[0]).toBe("Who is your dentist? Priya: Okafor.");
});

test("only the first records are read, and the rest stay behind them", async () => {
  const { ids, read } = await rerank("Did it rain?", many(25), () => -11);
  expect([ids, read.length]).toEqual([idsOf(many(25)), 3]);
});

test("long records are read in fewer and shorter parts, which keep what the query asks about", async () => {
  const text = `${"The weather was mild all day. ".repeat(200)}The key is under the mat.`;
  const { read } = await rerank("Where is the key?", many(25, text));
  expect(read.join("").length).toBeLessThan(4_500);
  expect(new Set(read.map((passage) => passage.includes("under the mat")))).toEqual(new Set([true]));
});

test("a record is read once for a query", async () => {
  const records = many(3);
  const counts = [];
  for (const query of ["Did it rain?", "Did it rain?", "Did it snow?"]) {
    counts.push((await rerank(query, records)).read.length);
  }
  expect(counts).toEqual([3, 0, 3]);
});

test("the search's order stands without the model, and in a language that it cannot read", async () => {
  expect((await rerank("Did it rain?", many(3), null)).ids).toEqual(["t0", "t1", "t2"]);
  expect(await rerank("Где ключ?", many(2, "Ключ под ковриком."))).toEqual({ ids: ["t0", "t1"], read: [] });
});
