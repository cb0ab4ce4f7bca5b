import type { Agent } from "node:http";

const variable = (name: string) => (process.env[name.toLowerCase()] || process.env[name] || "").trim();

/** As curl reads `NO_PROXY`: `*`, or hosts that cover their subdomains. Here a host may also name its port. */
function isExempt({ hostname, port, protocol }: URL): boolean {
  const names = [`.${hostname}`, `.${hostname}:${port || (protocol === "https:" ? 443 : 80)}`];
  const covers = (entry: string) => names.some((name) => name.endsWith(`.${entry.replace(/^\*?\./, "")}`));
  const entries =
    variable("NO_PROXY")
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  return entries.some((entry) => entry === "*" || covers(entry) || hostname === `[${entry}]`);
}

export const proxyVariable = (url: URL): string => (url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY");

/** The HTTP proxy that the environment names for an address. Other kinds, such as SOCKS, are not used. */
export function proxyFor(url: URL): URL | undefined {
  const given = variable(proxyVariable(url));
  const address = given.includes("://") ? given : `http://${given}`;
  return /^https?:/i.test(address) && URL.canParse(address) && !isExempt(url) ? new URL(address) : undefined;
}

/** `signal` also ends a connection on which the proxy has not yet answered. */
export async function proxyAgent(proxy: URL, url: URL, signal: AbortSignal): Promise<Agent> {
  if (url.protocol === "https:") return new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal });
  return new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}
