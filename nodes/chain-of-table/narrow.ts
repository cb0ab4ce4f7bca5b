import { withoutSubject } from "../../controllers/chain-of-table/coverage.js";
import { speakersCalled, type Table, toFilter } from "../../controllers/chain-of-table/filters.js";
import { nearestDay, standIn } from "../../controllers/chain-of-table/nearest.js";
import { type Narrowing, showOperation } from "../../controllers/chain-of-table/operations.js";
import { belongsTo } from "../../controllers/memory-t1/temporal.js";
import { EVIDENCE } from "../../controllers/shared/evidence.js";
import type { Session } from "../../core/backend.js";
import { counted } from "../../core/counted.js";
import type { Topic } from "../../core/english/conversation/topic.js";
import type { Filter } from "../../core/filter.js";
import { type MemoryRecord, speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import { formatRange } from "../../core/time/format.js";
import type { Clock } from "../../core/time/resolve.js";
import type { Run } from "../runtime/run.js";
import { step } from "../runtime/step.js";
import type { ChainState } from "./state.js";

/** The table as the chain narrows it. Each operation is pushed down to the backend, with all that came before. */
class Rows {
  rows: MemoryRecord[] = [];
  speakers: string[] = [];
  readonly filters: Filter[] = [];
  readonly applied: { operation: string; rows: number }[] = [];
  private period?: Table["period"];
  private listed?: Promise<Session[]>;

  constructor(
    private readonly run: Run,
    private readonly clock: Clock,
    private readonly limit: number,
  ) {}

  sessions(): Promise<Session[]> {
    this.listed ??= this.run.memory.sessions();
    return this.listed;
  }

  async read(): Promise<void> {
    this.rows = await this.run.memory.scan({ kind: "turn", and: this.filters }, this.limit);
    this.speakers = [...new Set([...this.speakers, ...speakersOf(this.rows)])];
  }

  async apply(narrowing: Narrowing): Promise<void> {
    const sessions = "intervals" in narrowing ? await this.sessions() : [];
    const table: Table = { sessions, speakers: this.speakers, clock: this.clock, period: this.period };
    if (narrowing.column === "date" && !narrowing.except) this.period = narrowing.ranges;
    this.filters.push(toFilter(narrowing, table));
    await this.read();
    if (narrowing.column === "date" && narrowing.orEvents) {
      this.rows = this.rows.filter((row) => narrowing.ranges.some((range) => belongsTo(row, range)));
    }
    this.applied.push({ operation: showOperation(narrowing, this.clock.timeZone), rows: this.rows.length });
  }
}

/** When nothing was said at the named time, moves to the nearest conversation. Gives what to tell the asker. */
async function fallBack(table: Rows, narrowing: Narrowing, clock: Clock): Promise<string> {
  if (narrowing.except) return "Nothing else was said at that time.";
  if (narrowing.column === "nth_session") return "There were not that many conversations at that time.";
  const [range] = narrowing.column === "date" ? narrowing.ranges : [];
  const sessions = await table.sessions();
  if (!range) return `No conversation matches. Memory holds ${counted(sessions.length, "conversation")}.`;
  const empty = `Nothing was said at that time (${formatRange(range, clock.timeZone)}).`;
  const other = standIn(range, sessions, clock);
  if (other) {
    table.filters.pop();
    await table.apply({ column: "date", ranges: [other] });
  }
  const nearest = other ?? nearestDay(range, sessions, clock);
  return nearest ? `${empty} The nearest match is ${formatRange(nearest, clock.timeZone)}.` : empty;
}

/** Whether a topic is still to be searched for, now that the speakers' names and the rows are known. */
function remains({ words, firm }: Topic, { rows, speakers }: Rows): boolean {
  const wanted = words.filter((word) => speakersCalled(word, speakers).length === 0).flatMap(terms);
  if (firm || wanted.length === 0) return wanted.length > 0;
  const held = new Set(rows.flatMap(({ text }) => terms(text)));
  return wanted.some((term) => held.has(term));
}

export const narrow = ({ maxTurns }: { maxTurns: number }) =>
  step<ChainState>(async ({ plan, clock, evidence, query, question }, run) => {
    const table = new Rows(run, clock, maxTurns + 1);
    const topic = { ...plan.topic };
    let notice: string | null = null;
    // A guess such as "a while ago" may not hide the turn that holds a topic.
    const guessed = (one: Narrowing) =>
      one.column === "date" && !one.except && one.ranges.some(({ certain }) => !certain);
    const chain = plan.chain.filter((one) => !(guessed(one) && topic.firm && topic.words.length > 0));

    for (const narrowing of chain.filter(({ column }) => column !== "speaker")) {
      await table.apply(narrowing);
      if (table.rows.length === 0) notice = await fallBack(table, narrowing, clock);
      if (table.rows.length === 0) break;
    }
    if (table.applied.length === 0) await table.read();
    // Speakers come last, so that a name can be checked against those who spoke.
    for (const { names, except } of chain.filter((one) => one.column === "speaker")) {
      const known = names.flatMap((name) => speakersCalled(name, table.speakers));
      if (known.length > 0) await table.apply({ column: "speaker", names: known, except });
      else if (!except)
        topic.words = [...topic.words, ...names.filter((name) => name !== "user" && name !== "assistant")];
    }

    const { applied } = table;
    const rows = withoutSubject(table.rows, plan.without);
    const left = (count: number) => (count > maxTurns ? `over ${maxTurns} rows` : counted(count, "row"));
    const report = {
      note: applied.map(({ operation, rows }) => `${operation} left ${left(rows)}.`).join(" ") || "Kept every row.",
      detail: { operations: applied },
    };
    if (notice) run.meter.warn({ code: "RANGE_EMPTY", message: notice });
    if (rows.length === 0) return { ...report, evidence: [], gaps: notice ? [notice] : [], stopReason: "exhausted" };

    const exhaustive = !remains(topic, table);
    if (exhaustive && rows.length > maxTurns) {
      const message = `Only the first ${maxTurns} turns of that range were read. Ask about a shorter one for the rest.`;
      run.meter.warn({ code: "RANGE_CAPPED", message });
      notice = [notice, message].filter(Boolean).join(" ");
    }
    const narrowed = table.filters.length > 0;
    const kept = exhaustive ? rows.slice(0, maxTurns) : narrowed ? rows.slice(0, EVIDENCE) : evidence;
    const filter = narrowed ? { and: table.filters } : {};
    // Left in the query, a guessed time still counts in the ranking.
    const sought = chain.length < plan.chain.length ? question : query;
    return { ...report, filter, query: sought, notice, exhaustive, evidence: kept };
  });
