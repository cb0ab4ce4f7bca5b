// Asks a LangChain vector store that already holds a history. It needs @langchain/classic.
import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { answer, localEmbeddings } from "recollect";
import { fromVectorStore } from "recollect/adapters";

const store = await MemoryVectorStore.fromTexts(
  ["We adopted a cat yesterday, and called her Miso.", "I bought a sea kayak.", "My sister lives in Porto."],
  [
    { author: "Ana", created_at: "2026-03-02T18:00:00Z" },
    { author: "Ana", created_at: "2026-04-11T09:30:00Z" },
    { author: "Tomas", created_at: "2026-04-11T09:35:00Z" },
  ],
  localEmbeddings(),
);

const { text, citations } = await answer("When did Ana adopt her cat?", fromVectorStore(store));
console.log(text);
for (const { quote } of citations) console.log(`  "${quote}"`);
