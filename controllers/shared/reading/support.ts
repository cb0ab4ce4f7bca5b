import { readsAsEnglish } from "../../../core/english/language.js";
import { isInThirdPerson } from "../../../core/english/people.js";
import { pronounsIn } from "../../../core/english/pronouns.js";
import { type Analysis, asSpeaker } from "../../../core/english/question.js";
import type { MemoryRecord } from "../../../core/record.js";
import { distinct } from "../../../core/record.js";
import type { Clock } from "../../../core/time/resolve.js";
import { dot } from "../../../core/vectors.js";
import type { LocalModels } from "../../../models/judgment.js";
import { faultIn, isBesideThePoint } from "../support/fault.js";
import { candidates, type Support } from "./candidates.js";
import { bestFirst, weigh } from "./signals.js";
import { SHORTLIST, SUPPORT } from "./weights.js";

export type { Support };

export const claimOf = ({ record, sentence }: Support) => ({ record, quote: sentence.text });

/** Sentences that the models read: those about the question's subject, and those about somebody else. */
const READ = { own: 6, other: 2 };
/** How far under the subject's best sentence a further one about somebody else is still read. */
const OTHERS_REACH = 4;
const LONGEST = { lead: 200, sentence: 500 };

const scored = (supports: readonly Support[], weights: Parameters<typeof weigh>[1]) =>
  bestFirst(supports.map((support) => ({ ...support, score: weigh(support.signals, weights) })));

/** What the cross-encoder and the embedder make of each sentence. They read only English. */
async function measured({ voiced, protagonist }: Analysis, supports: readonly Support[], models: LocalModels) {
  // The question says "I", so a sentence that names the same person must too.
  const voice = (text: string, { speaker }: MemoryRecord) => {
    const name = protagonist ?? (pronounsIn(voiced).self > 0 && isInThirdPerson(text, speaker) && speaker);
    return name ? asSpeaker(name, text) : text;
  };
  const texts = supports.map(({ sentence, record }) => voice(sentence.text.slice(0, LONGEST.sentence), record));
  const passages = supports.map(({ lead, record }, index) =>
    `${voice(lead.slice(-LONGEST.lead), record)} ${texts[index]}`.trim(),
  );
  const english = readsAsEnglish(voiced);
  const logits = english ? await models.rerank(voiced, passages) : undefined;
  const [asked, ...said] = (english && (await models.embed([voiced, ...texts]))) || [];
  return supports.map((support, index) => {
    const [logit, vector, covered] = [logits?.[index], said[index], Number(support.signals.lead)];
    const match = logit === undefined ? undefined : logit / 10;
    const meaning = asked && vector ? dot(asked, vector) : covered / 2;
    return { ...support, signals: { ...support.signals, match, meaning } };
  });
}

/** The sentences most likely to answer the question, best first. Some are about other people: see `abstention.ts`. */
export async function findSupport(
  question: Analysis,
  records: readonly MemoryRecord[],
  clock: Clock,
  models: LocalModels,
): Promise<Support[]> {
  // What is said again and again takes one place, unless each time may be an occasion of its own.
  const counted = question.form === "when" || question.counts === "occasions";
  const keyOf = ({ record, sentence, lead }: Support) =>
    [record.speaker, counted && record.id, lead, sentence.text].join("\n");
  const ranked = scored(candidates(question, records, clock), SHORTLIST);
  const all = distinct(ranked.map((support) => ({ id: keyOf(support), support }))).map(({ support }) => support);
  const own = all.filter(({ signals }) => signals.own).slice(0, READ.own);
  const others = all.filter(({ signals }) => !signals.own).slice(0, READ.other);
  const least = (own[0]?.score ?? -Infinity) - OTHERS_REACH;
  const shortlist = [...own, ...others.filter(({ score }, place) => place === 0 || score > least)];
  const checked = shortlist.map((support) => {
    const fault = faultIn(question, { record: support.record, quote: support.sentence.text }, records);
    const signals = {
      anothers: support.signals.own && isBesideThePoint(fault),
      nearThing: fault === "near thing",
      unaffirmed: fault !== undefined && fault !== "near thing" && !isBesideThePoint(fault),
    };
    return { ...support, fault, signals: { ...support.signals, ...signals } };
  });
  const supports = await measured(question, checked, models);
  return scored(supports, supports[0]?.signals.match === undefined ? SHORTLIST : SUPPORT);
}
