import { missingPeer, RecollectError } from "../../core/errors.js";
import type { ChatModel } from "./model.js";

const OPENAI_URL = "https://api.openai.com/v1";
/** Room for our largest prompt and its reply. Ollama's default is half of this. */
const OLLAMA_CONTEXT = 8_192;

interface Endpoint {
  model: string;
  url?: string;
  apiKey?: string;
}

interface Provider {
  /** The variables that may hold its base URL, and its key. The first that is set counts. */
  urls: string[];
  keys: string[];
  /** No temperature or token limit, which reasoning models reject, and no retries, which are ours to make and count. */
  create(endpoint: Endpoint): Promise<ChatModel>;
}

const openai: Provider = {
  // LangChain also reads OPENAI_API_BASE. Ignoring it would send to OpenAI what was meant for another server.
  urls: ["OPENAI_BASE_URL", "OPENAI_API_BASE"],
  keys: ["OPENAI_API_KEY"],
  // The client insists on a key. Keyless servers ignore it.
  async create({ model, url = OPENAI_URL, apiKey = "none" }) {
    const { ChatOpenAICompletions } = await import("@langchain/openai").catch(missingPeer("@langchain/openai"));
    return new ChatOpenAICompletions({ model, apiKey, configuration: { baseURL: url } });
  },
};

const PROVIDERS: Record<string, Provider> = {
  openai,
  anthropic: {
    urls: ["ANTHROPIC_BASE_URL", "ANTHROPIC_API_URL"],
    keys: ["ANTHROPIC_API_KEY"],
    async create({ model, url, apiKey = "none" }) {
      const { ChatAnthropic } = await import("@langchain/anthropic").catch(missingPeer("@langchain/anthropic"));
      return new ChatAnthropic({ model, apiKey, anthropicApiUrl: url, maxRetries: 0 });
    },
  },
  google: {
    urls: ["GOOGLE_GEMINI_BASE_URL"],
    keys: ["GOOGLE_API_KEY", "GEMINI_API_KEY"],
    async create({ model, url, apiKey = "none" }) {
      const google = await import("@langchain/google-genai").catch(missingPeer("@langchain/google-genai"));
      return new google.ChatGoogleGenerativeAI({ model, apiKey, baseUrl: url, maxRetries: 0 });
    },
  },
  ollama: {
    urls: ["OLLAMA_BASE_URL"],
    keys: [],
    async create({ model, url }) {
      const { ChatOllama } = await import("@langchain/ollama").catch(missingPeer("@langchain/ollama"));
      // Ollama's own variable needs no scheme or port, and its client supplies them.
      return new ChatOllama({ model, baseUrl: url ?? setting("OLLAMA_HOST"), numCtx: OLLAMA_CONTEXT });
    },
  },
};

/** One object for each name and endpoint, so that what was learned of it is remembered. */
const models = new Map<string, ChatModel>();

const setting = (name: string) => process.env[name]?.trim() || undefined;

function baseUrl({ urls }: Provider): string | undefined {
  const variable = urls.find(setting);
  const url = variable && setting(variable);
  if (!url || (/^https?:\/\//i.test(url) && URL.canParse(url))) return url?.replace(/\/+$/, "");
  const example = `http://localhost:11434${urls === openai.urls ? "/v1" : ""}`;
  throw new RecollectError("INVALID_INPUT", `${variable} must be an http or https URL, like ${example}.`);
}

/** Gateways have names such as "anthropic:claude". With one set up, and nothing set for the provider, it gets the name. */
const isGatewayName = (provider: Provider) =>
  provider !== openai && openai.urls.some(setting) && ![...provider.urls, ...provider.keys].some(setting);

/** Only a provider's name is a prefix. Any other colon is part of the model's name, as in "qwen3:8b". */
function split(name: string): { provider: Provider; model: string } {
  const [, prefix = "", model = ""] = /^(\w+):\s*(.*)$/.exec(name) ?? [];
  const provider = Object.entries(PROVIDERS).find(([known]) => known === prefix.toLowerCase())?.[1];
  if (!provider || isGatewayName(provider)) return { provider: openai, model: name };
  if (model) return { provider, model };
  throw new RecollectError("INVALID_INPUT", `model: "${name}" names a provider only. Write ${prefix}:MODEL.`);
}

/** The model that a name stands for: "provider:model", or else one behind the OpenAI-compatible endpoint. */
export async function namedModel(name: string): Promise<ChatModel> {
  const { provider, model } = split(name);
  const endpoint = { model, url: baseUrl(provider), apiKey: provider.keys.map(setting).find(Boolean) };
  if (provider.keys.length > 0 && !endpoint.url && !endpoint.apiKey) {
    throw new RecollectError(
      "MODEL_AUTH",
      `The model "${name}" needs ${provider.keys[0]}, or ${provider.urls[0]} for a server of your own. The model "local" needs neither.`,
    );
  }
  const id = JSON.stringify([name, endpoint]);
  const created = models.get(id) ?? (await provider.create(endpoint));
  // Another call may have got there first, while the package loaded.
  if (!models.has(id)) models.set(id, created);
  return models.get(id) ?? created;
}
