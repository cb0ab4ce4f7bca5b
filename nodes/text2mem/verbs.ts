import { excerpt } from "../../controllers/shared/prompt-budget.js";
import { demoted, encoded, labelled, promoted, reworded } from "../../controllers/text2mem/edits.js";
import { governanceOf, governed, refused } from "../../controllers/text2mem/governance.js";
import { child, chunked, joined, standingFor, versionOf } from "../../controllers/text2mem/lineage.js";
import type { Args, Checked, Verb } from "../../controllers/text2mem/operations.js";
import { sentences } from "../../core/english/sentences.js";
import { RecollectError } from "../../core/errors.js";
import type { MemoryRecord } from "../../core/record.js";
import { idsOf } from "../../core/record.js";
import type { Clock } from "../../core/time/resolve.js";
import type { Effects } from "./effects.js";
import { DIGEST_TOKENS } from "./ground.js";

const CHUNK_CHARACTERS = 500;

export interface Scene {
  records: MemoryRecord[];
  effects: Effects;
  clock: Clock;
  /** The operation's place in its plan. */
  index: number;
}

/** Stages an operation, and gives the records that it makes, if any. */
type Apply<Op extends Verb> = (args: Args<Op>, scene: Scene) => Promise<MemoryRecord[]> | Promise<void>;

/** Archives or deletes the originals alone. The records that were made from them stay active. */
function retire(records: MemoryRecord[], originals: Args<"merge">["originals"], effects: Effects): void {
  if (originals === "keep") return;
  effects.edit(records, (record) => ({ ...record, status: originals === "delete" ? "deleted" : "archived" }));
}

function onlyOne(field: string, { length }: MemoryRecord[]): void {
  if (length === 1) return;
  throw new RecollectError("INVALID_INPUT", `args.${field} is for one record, but ${length} match. Name it by its id.`);
}

const VERBS: { [Op in Verb]: Apply<Op> } = {
  encode: async (args, { clock, index }) => [encoded(args, clock, index)],

  async update({ text, append, speaker, ...permissions }, { records, effects, clock }) {
    if (text !== undefined) onlyOne("text", records);
    const expired = records.find((record) => governanceOf(record).expired);
    if (expired) throw refused(`${JSON.stringify(expired.id)} has expired. Restore it first, with promote.`);
    const updated = (record: MemoryRecord) => {
      const words = append === undefined ? text : `${record.text}\n${append}`;
      const worded = words === undefined ? record : reworded(record, words);
      return governed({ ...worded, speaker: speaker ?? record.speaker }, permissions);
    };
    const replaced = records.filter(
      (record) => (text ?? record.text) !== record.text || (speaker ?? record.speaker) !== record.speaker,
    );
    const onlyAppends = speaker === undefined && append !== undefined && Object.keys(permissions).length === 0;
    effects.edit(records, updated, onlyAppends ? "append" : "alter");
    await effects.outdate(replaced);
    await effects.create(replaced.map((record) => versionOf(record, clock.now)));
  },

  async label(args, { records, effects }) {
    const onlyAdds = !args.remove?.length && !args.set && !args.facets;
    effects.edit(records, (record) => labelled(record, args), onlyAdds ? "append" : "alter");
  },

  async promote(args, { records, effects, clock }) {
    const raised = effects.edit(records, (record) => promoted(record, args, clock));
    if (args.restore) await effects.restore(raised);
  },

  async demote(args, { records, effects }) {
    const lowered = effects.edit(records, (record) => demoted(record, args));
    if (args.archive) await effects.hide(lowered, "archived");
  },

  async merge({ text, originals }, { records, effects }) {
    retire(records, originals, effects);
    return [standingFor(originals, child("merged", text ?? joined(records), records))];
  },

  async split({ by, size = CHUNK_CHARACTERS, parts, originals }, { records, effects }) {
    if (parts) onlyOne("parts", records);
    return records.flatMap((record) => {
      const texts =
        parts ?? (by === "chunk" ? chunked(record.text, size) : sentences(record.text).map(({ text }) => text));
      if (texts.length < 2) return [];
      retire([record], originals, effects);
      return texts.map((text) => standingFor(originals, child("part", text, [record])));
    });
  },

  async delete({ hard }, { records, effects }) {
    await (hard ? effects.erase(records) : effects.hide(records, "deleted"));
  },

  async lock({ mode = "read_only", ...terms }, { records, effects }) {
    const lock = mode === "none" ? undefined : { mode, ...terms };
    effects.edit(records, (record) => governed(record, { lock }), "lock");
  },

  async expire({ at, action = "archive" }, { records, effects }) {
    const expiry = at === undefined ? undefined : { at, action };
    effects.edit(records, (record) => governed(record, { expiry, expired: undefined }));
  },

  retrieve: async () => {},

  async summarize({ text, focus = "", maxTokens = DIGEST_TOKENS }, { records }) {
    const digest = child("digest", text ?? joined(records), records);
    return [{ ...digest, text: excerpt(digest.text, focus, maxTokens) }];
  },
};

/** Stages one grounded operation. Gives the ids of the records that it made, or else of those that it acted on. */
export async function apply<Op extends Verb>({ op, args }: Checked<Op>, scene: Scene): Promise<string[]> {
  const made = await VERBS[op](args, scene);
  if (!Array.isArray(made)) return idsOf(scene.records);
  await scene.effects.create(made);
  return idsOf(made);
}
