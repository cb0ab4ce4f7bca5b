import type { MemoryRecord } from "../core/record.js";
import type { Citation, Result, StopReason } from "../core/result.js";
import { formatInstant } from "../core/time/format.js";
import { renderProof } from "./proof.js";
import type { Style } from "./terminal.js";
import { count, safe, safeLine, shorten, wrap } from "./text.js";

type Quoted = Pick<MemoryRecord, "id" | "text"> &
  Partial<Pick<MemoryRecord, "speaker" | "at" | "kind" | "timeZone" | "sources">>;

export interface View {
  style: Style;
  /** Default: the zone in which each turn was said. */
  timeZone?: string;
}

const STOPS: Partial<Record<StopReason, string>> = {
  round_limit: "stopped at its last round",
  budget: "stopped by the budget",
  invalid_reply: "stopped by an invalid reply from the model",
};

const CAUTION = "A doubtful best guess, not a checked answer.";
const SOURCES_SHOWN = 5;

/** A derived record is a model's words, so it is credited to its turns and not to their speaker. */
function origin({ kind = "turn", speaker, sources = [] }: Quoted): string | undefined {
  if (kind === "turn") return speaker;
  const more = sources.length > SOURCES_SHOWN ? ` and ${sources.length - SOURCES_SHOWN} more` : "";
  return sources.length > 0 ? `${kind} from ${sources.slice(0, SOURCES_SHOWN).join(", ")}${more}` : kind;
}

/** A record's words behind a bar, over who said them and when. Only our own lines lack the bar. */
export function quotation(text: string, record: Quoted, { style, timeZone }: View): string[] {
  const who = origin(record);
  const when = record.at && formatInstant(record.at, timeZone ?? record.timeZone ?? "UTC");
  const source = [who && style.cyan(safeLine(who)), when && style.dim(when), style.dim(safeLine(record.id))];
  return [
    ...wrap(safe(text).trim(), style.width - 4).map((line) => `  ${style.dim("│")} ${line}`),
    `  ${style.dim("╰")} ${source.filter(Boolean).join(style.dim(" · "))}`,
  ];
}

/** The starts of some records, to show what a command would act on. */
export const renderRecords = (records: readonly Quoted[], view: View): string[] =>
  records.flatMap((record) => [...quotation(shorten(safeLine(record.text), 200), record, view), ""]);

/** Nothing if there are no lines. */
export const titled = (style: Style, title: string, lines: string[]) =>
  lines.length > 0 ? [style.bold(title), ...lines] : [];

const duration = (ms: number) => (ms < 1_000 ? `${Math.round(ms)} ms` : `${(ms / 1_000).toFixed(1)} s`);

/** Text under a first-line prefix of `indent` cells. */
const hanging = (prefix: string, indent: number, text: string, style: Style) =>
  wrap(safeLine(text), Math.max(20, style.width - indent)).map(
    (line, index) => (index ? " ".repeat(indent) : prefix) + line,
  );

function steps({ trace }: Result, style: Style): string[] {
  const isMixed = new Set(trace.map(({ controller }) => controller)).size > 1;
  const names = trace.map(({ controller, node }) => safeLine(isMixed ? `${controller}/${node}` : node));
  const width = Math.max(...names.map((name) => name.length));
  return trace.flatMap(({ note }, index) => {
    const prefix = `${style.dim(String(index + 1).padStart(4))}  ${style.cyan((names[index] ?? "").padEnd(width))}  `;
    return hanging(prefix, width + 8, note, style);
  });
}

/** Never 100%, which no estimate can promise. */
const percent = (chance: number) => `${Math.min(99, Math.round(100 * chance))}%`;

function footer({ status, confidence, controller, stopReason, usage }: Result, style: Style): string {
  const tokens = usage.inputTokens + usage.outputTokens;
  const facts = [
    confidence !== undefined && `confidence ${percent(confidence)}`,
    safeLine(controller),
    STOPS[stopReason],
    count(usage.searches, "search", "searches"),
    usage.modelCalls > 0 && count(usage.modelCalls, "model call"),
    tokens > 0 && count(tokens, "token"),
    duration(usage.ms),
  ];
  const paint = status === "answered" ? style.green : style.yellow;
  return paint(status) + style.dim(` · ${facts.filter(Boolean).join(" · ")}`);
}

/** The answer first, so that it is the first line for a program too. `cited` holds the records that it quotes. */
export function renderAnswer(result: Result, cited: readonly Quoted[], view: View & { steps?: boolean }): string[] {
  const { style } = view;
  const records = new Map(cited.map((record) => [record.id, record]));
  const gaps = result.gaps.flatMap((gap) => hanging(`  ${style.yellow("?")} `, 4, gap, style));
  const quoted = ({ id, quote }: Citation, width = style.width) =>
    quotation(quote, records.get(id) ?? { id, text: quote }, { ...view, style: { ...style, width } });
  const { proof, citations } = result;
  const answer = wrap(safe(result.text).trim(), style.width);
  const proved = proof ? titled(style, "Proof", renderProof(proof, style, quoted)) : [];
  const unproved = citations.filter(({ id }) => !proof?.steps.some(({ source }) => source?.id === id));
  const passages = unproved.map((citation) => quoted(citation));
  const body =
    result.status === "partial"
      ? [
          [...answer, ...wrap(CAUTION, style.width).map((line) => style.yellow(line))],
          titled(style, "In doubt", gaps),
          proved,
          titled(style, "Passages to read", passages[0] ?? []),
          ...passages.slice(1),
        ]
      : [answer.map(style.bold), proved, ...passages, titled(style, "Not found", gaps)];
  const sections = [...body, titled(style, "Steps", view.steps ? steps(result, style) : []), [footer(result, style)]];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, index) => (index ? ["", ...lines] : lines));
}
