import { randomUUID } from "node:crypto";
import { messageOf } from "./errors.js";
import type { Spans, TraceEvent } from "./trace.js";
import { addUsage, noUsage, type Usage } from "./usage.js";

export type Listener = (event: TraceEvent) => unknown;

interface Channel {
  run: string;
  spans: number;
  tell(event: object): void;
}

/** A listener gets copies, and its faults are its own: the run is the same whoever watches it. */
function channelTo(listener: Listener): Channel {
  let warned = false;
  const warn = (error: unknown) => {
    if (!warned) process.emitWarning(`onEvent failed: ${messageOf(error)}`, { code: "LISTENER_FAILED" });
    warned = true;
  };
  const tell = async (event: object) => listener(JSON.parse(JSON.stringify(event)));
  return { run: randomUUID(), spans: 0, tell: (event) => void tell(event).catch(warn) };
}

/** A piece of work that is being watched. It closes exactly once, after all of its parts. */
export class TraceSpan<Kind extends keyof Spans> {
  private readonly id: number;
  private readonly started = performance.now();
  private readonly parts = new Set<TraceSpan<keyof Spans>>();
  private used = noUsage();
  private closed: boolean;

  static run(start: Spans["run"]["start"], listener: Listener): TraceSpan<"run"> {
    return new TraceSpan(channelTo(listener), "run", start);
  }

  private constructor(
    private readonly channel: Channel,
    private readonly kind: Kind,
    private readonly start: Spans[Kind]["start"],
    private readonly parent?: TraceSpan<keyof Spans>,
  ) {
    this.id = channel.spans++;
    // Work that ignored a cancellation may go on, but no longer counts.
    this.closed = parent?.closed ?? false;
    this.emit("start");
  }

  open<Part extends keyof Spans>(kind: Part, start: Spans[Part]["start"]): TraceSpan<Part> {
    const part = new TraceSpan(this.channel, kind, start, this);
    this.parts.add(part);
    return part;
  }

  /** Counts towards this span and those around it, so that one that fails can still say what it cost. */
  spend(usage: Partial<Usage>): void {
    if (this.closed) return;
    this.used = addUsage(this.used, usage);
    this.parent?.spend(usage);
  }

  end(end: Spans[Kind]["end"], usage?: Usage): void {
    this.close("end", end, new Error("It was no longer waited for."), usage);
  }

  fail(error: unknown): void {
    const { name = "Error", code } = Object(error);
    const told = { name: String(name), message: messageOf(error), code: typeof code === "string" ? code : undefined };
    this.close("error", { error: told }, error);
  }

  private close(phase: string, fields: object, reason: unknown, usage?: Usage): void {
    for (const part of this.parts) part.fail(reason);
    this.emit(phase, { ...fields, usage: usage ?? { ...this.used, ms: Math.round(performance.now() - this.started) } });
    this.closed = true;
    this.parent?.parts.delete(this);
  }

  private emit(phase: string, fields?: object): void {
    if (this.closed) return;
    const place = { run: this.channel.run, span: this.id, parent: this.parent?.id, at: new Date().toISOString() };
    this.channel.tell({ type: `${this.kind}_${phase}`, ...place, ...this.start, ...fields });
  }
}
