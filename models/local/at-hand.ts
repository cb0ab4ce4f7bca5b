import type { Reasoner } from "../judgment.js";
import { chosenFolder } from "./catalog.js";
import { isDownloaded } from "./files.js";
import { localReasoner } from "./reasoner.js";

/** The local reasoner with those of its models that are on this machine already, so that it downloads neither. */
export async function reasonerAtHand(): Promise<Reasoner> {
  const choose = async (role: "reader" | "reranker") =>
    chosenFolder(role) || (await isDownloaded(role)) ? undefined : false;
  return localReasoner({ reader: await choose("reader"), reranker: await choose("reranker") });
}
