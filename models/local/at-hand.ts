import type { Reasoner } from "../judgment.js";
import { chosenFolder, type Role } from "./catalog.js";
import { isDownloaded } from "./files.js";
import { reasonerWith } from "./reasoner.js";

/** The local reasoner with those of its models that are on this machine already. At most, it downloads the embedder. */
export async function reasonerAtHand({ fetchEmbedder }: { fetchEmbedder: boolean }): Promise<Reasoner> {
  const choose = async (role: Role) => (chosenFolder(role) || (await isDownloaded(role)) ? undefined : false);
  return reasonerWith({
    embedder: fetchEmbedder ? undefined : await choose("embedder"),
    reader: await choose("reader"),
    reranker: await choose("reranker"),
  });
}
