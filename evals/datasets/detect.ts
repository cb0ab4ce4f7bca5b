import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { RecollectError } from "../../core/errors.js";
import { readBeam } from "./beam.js";
import type { Contents } from "./dataset.js";
import { readFactConsolidation } from "./fact-consolidation.js";
import { foldersWith, type Item, readItems } from "./files.js";
import { readLocomo } from "./locomo.js";
import { readLongMemEval } from "./longmemeval.js";
import { readMemora } from "./memora.js";
import { readHotpotQa, readMusique } from "./multi-hop.js";
import { sources } from "./sources.js";
import { readTemporalMemory } from "./temporal-memory.js";

const KNOWN = "LoCoMo, LongMemEval, Temporal Memory, MuSiQue, HotpotQA, FactConsolidation, BEAM or Memora data";

/** Each format that is one file, under a field that only its items have. */
const FILE_READERS: Record<string, (items: Item[], path: string) => Contents> = {
  qa: readLocomo,
  haystack_sessions: readLongMemEval,
  paragraphs: readMusique,
  supporting_facts: readHotpotQa,
};

const refuse = (path: string, fault: string) => new RecollectError("INVALID_INPUT", `${path} ${fault}`);

async function readDataFile(path: string): Promise<Contents> {
  const items = /\.(jsonl?|gz)$|^[^.]*$/i.test(basename(path)) ? await readItems(path) : [];
  const [, read] = Object.entries(FILE_READERS).find(([field]) => field in Object(items[0]?.value)) ?? [];
  if (read) return read(items, path);
  throw refuse(path, `is not ${KNOWN}. For a history of your own, give its questions too.`);
}

async function readDataFolder(folder: string): Promise<Contents> {
  if (existsSync(join(folder, "ConversationData"))) return readTemporalMemory(folder);
  if (existsSync(join(folder, "facts.jsonl"))) return readFactConsolidation(folder);
  const chats = await foldersWith("probing_questions", folder);
  if (chats.length > 0) return readBeam(chats);
  const personas = await foldersWith("conversations", folder);
  if (personas.length > 0) return readMemora(personas);
  const remedy = "Name a data file, or the folder of Temporal Memory, FactConsolidation, BEAM or Memora.";
  throw refuse(folder, `is a folder with no data set in it. ${remedy}`);
}

/** Reads a public data set from a file or a folder, telling its format from what is there. */
export async function readBenchmark(path: string): Promise<Contents> {
  const names = [...sources.keys(), "sample"].join(", ");
  if (!existsSync(path)) throw refuse(path, `is neither a file nor one of: ${names}.`);
  return statSync(path).isDirectory() ? readDataFolder(path) : readDataFile(path);
}
