import { rm } from "node:fs/promises";
import { join } from "node:path";
import { hasCode, RecollectError } from "../../core/errors.js";
import { cacheFolder } from "../../models/local/cache.js";
import { download } from "../../models/local/download.js";
import { hubUrl } from "../../models/local/hub.js";

const gitHubUrl = (repository: string, file: string) =>
  `${(process.env.RECOLLECT_GITHUB_RAW || "https://raw.githubusercontent.com").replace(/\/+$/, "")}/${repository}/HEAD/${file}`;

/** The samples of 1,000 questions that most papers on multi-hop retrieval report on. */
const hippoRagUrl = (file: string) => hubUrl("datasets/osunlp/HippoRAG_2", file);

const TEMPORAL_LOGS = [26, 28, 31, 41, 42, 43, 44, 45, 46, 47, 48, 49];
const TEMPORAL_TESTS =
  `date_span dates day_span earlier_today last_named_day month rel_day rel_month rel_session session
  session_span`.split(/\s+/);
const BEAM_CHATS = Array.from({ length: 20 }, (_, index) => index + 1);

interface Source {
  /** Whom to thank, and on what terms. */
  credit: string;
  /** A lone file is the data set; several make up its folder. */
  files: string[];
  url(file: string): string;
  /** The variable that redirects `url`. */
  mirror: string;
}

/** The authors' public addresses. */
export const sources = new Map<string, Source>(
  Object.entries({
    locomo: {
      credit: "LoCoMo (Maharana et al. 2024, CC BY-NC 4.0)",
      files: ["locomo10.json"],
      url: (file: string) => gitHubUrl("snap-research/locomo", `data/${file}`),
      mirror: "RECOLLECT_GITHUB_RAW",
    },
    longmemeval: {
      credit: "LongMemEval-S (Wu et al. 2024, MIT)",
      files: ["longmemeval_s_cleaned.json"],
      url: (file: string) => hubUrl("datasets/xiaowu0162/longmemeval-cleaned", file),
      mirror: "HF_ENDPOINT",
    },
    "temporal-memory": {
      credit: "Temporal Memory (Alonso et al. 2024)",
      files: [
        ...TEMPORAL_LOGS.map((log) => `ConversationData/${log}.json`),
        ...TEMPORAL_TESTS.map((test) => `TestData/time_qs/test_${test}.json`),
        ...TEMPORAL_TESTS.map((test) => `TestData/ambiguous_time_qs/test_${test}.json`),
        "TestData/content_time_qs/content_time_qs.json",
      ],
      url: (file: string) => gitHubUrl("Zyphra/TemporalMemoryDataset", file),
      mirror: "RECOLLECT_GITHUB_RAW",
    },
    musique: {
      credit: "MuSiQue (Trivedi et al. 2022, CC BY 4.0), as sampled by HippoRAG",
      files: ["musique.json"],
      url: hippoRagUrl,
      mirror: "HF_ENDPOINT",
    },
    hotpotqa: {
      credit: "HotpotQA (Yang et al. 2018, CC BY-SA 4.0), as sampled by HippoRAG",
      files: ["hotpotqa.json"],
      url: hippoRagUrl,
      mirror: "HF_ENDPOINT",
    },
    beam: {
      credit: "BEAM 100K (Tavakoli et al. 2025)",
      files: BEAM_CHATS.flatMap((chat) => [`${chat}/chat.json`, `${chat}/probing_questions/probing_questions.json`]),
      url: (file: string) => gitHubUrl("mohammadtavakoli78/BEAM", `chats/100K/${file}`),
      mirror: "RECOLLECT_GITHUB_RAW",
    },
  }),
);

/** Downloads a named data set unless it is cached, and gives its path to `read`. */
export async function withDownload<Data>(
  name: string,
  source: Source,
  read: (path: string) => Promise<Data>,
  signal?: AbortSignal,
): Promise<Data> {
  const folder = join(cacheFolder(), "datasets", name);
  const [only = "", ...more] = source.files;
  for (const file of source.files) {
    const label = more.length > 0 ? `${source.credit}, ${file}` : source.credit;
    await download(source.url(file), join(folder, file), { label, signal }).catch((cause: unknown) => {
      if (!hasCode(cause, "DOWNLOAD_FAILED")) throw cause;
      const message = `${cause.message.replace("HF_ENDPOINT", source.mirror)} A path to a copy of the data works too.`;
      throw new RecollectError("DOWNLOAD_FAILED", message, { cause });
    });
  }
  try {
    return await read(more.length > 0 ? folder : join(folder, only));
  } catch (cause) {
    if (!hasCode(cause, "INVALID_INPUT")) throw cause;
    // The authors publish no checksums, so a proxy's login page comes to light only here.
    await rm(folder, { recursive: true, force: true });
    const message = `The download is not ${source.credit}, and was removed. Try again. ${cause.message}`;
    throw new RecollectError("DOWNLOAD_FAILED", message, { cause });
  }
}
