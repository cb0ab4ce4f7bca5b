/** The Hugging Face hub, or the mirror that `HF_ENDPOINT` names. */
const endpoint = () => (process.env.HF_ENDPOINT || "https://huggingface.co").replace(/\/+$/, "");

export const hubUrl = (repository: string, file: string, revision = "main"): string =>
  `${endpoint()}/${repository}/resolve/${revision}/${file}`;

export const isOnHub = (url: URL): boolean =>
  URL.canParse(endpoint()) && url.href.startsWith(new URL(`${endpoint()}/`).href);

/** `HF_TOKEN`, for an address on the hub. One that no header can hold is left out, as the error would quote it. */
export function hubToken(url: URL): string | undefined {
  const token = process.env.HF_TOKEN?.trim() ?? "";
  return isOnHub(url) && /^[!-~]+$/.test(token) ? token : undefined;
}
