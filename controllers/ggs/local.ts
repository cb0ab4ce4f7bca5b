import { sidesOf } from "../../core/english/compared-things.js";
import { askingFor, descriptionsIn } from "../../core/english/descriptions.js";
import { analyse } from "../../core/english/question.js";
import { speakersOf } from "../../core/record.js";
import { terms } from "../../core/terms.js";
import type { LocalModels } from "../../models/judgment.js";
import { citedAmong } from "../shared/citations.js";
import { noAnswer } from "../shared/draft.js";
import { leadsOf } from "../shared/leads.js";
import { type Chained, followChain } from "../shared/reading/chain.js";
import { rated } from "../shared/reading/confidence.js";
import { findAnswer } from "../shared/reading/read.js";
import { watchedIn } from "../shared/support/later.js";
import { type Strategy, type Subtask, subtask, targetOf } from "./plan.js";
import type { Plan, PlanInput, ValidateInput, Validation } from "./schemas.js";

/** Subtasks for one replan, which keeps the records to be read few. */
const AT_ONCE = 2;
const SEARCHES: Strategy[] = ["hybrid", "lexical", "semantic"];
const ON_TOPIC = "A record on the question's topic";

/** A record on the topic, a name for each description, and then the answer, so that the distance falls by steps. */
function criteriaOf(question: string): Plan["criteria"] {
  const described = descriptionsIn(question).flatMap(({ text, outer, bare }) =>
    outer || bare ? [] : askingFor({ text }),
  );
  return [ON_TOPIC, ...described.slice(0, 2), question].map((text) => ({ text, kind: "verifiable" }));
}

/**
 * Each directive changes the plan in its own way. `refine` keeps the tool and sharpens its query, `change_path` keeps
 * it and aims at something else, `change_approach` puts the same query to other tools, and `break_symmetry` changes
 * both: it leaves the question's words, and goes out from the records.
 */
export async function planLocally(input: PlanInput, models: LocalModels): Promise<Plan> {
  const { question, query, clock, attempts, allowed, directive, records } = input;
  const criteria = criteriaOf(question);
  if (!directive) return { criteria, subtasks: sidesOf(question).map((side) => subtask("hybrid", side)) };

  const { sharpened, unnamed, missing, reworded } = leadsOf(input, await followChain(input, records, models), records);
  const [tool, ...otherTools] = SEARCHES.filter((strategy) => allowed.includes(strategy));
  const each = (strategies: readonly (Strategy | undefined)[], queries: readonly (string | undefined)[]) =>
    strategies.flatMap((strategy) => queries.flatMap((text) => (strategy && text ? subtask(strategy, text) : [])));
  const narrowed: Strategy = analyse(question, clock).times.length > 0 ? "window" : "speaker";
  const plans = {
    refine: each([tool], [sharpened, missing && `${sharpened ?? query} ${missing}`]),
    change_path: [...each(["names"], [sharpened]), ...each([tool], [...unnamed, missing, reworded])],
    change_approach: each([...(tool === "hybrid" ? [] : [tool]), ...otherTools, narrowed], [sharpened ?? query]),
    break_symmetry: [...each(["names", "neighbours", "links", "delegate"], [query]), ...each([tool], [reworded])],
  };
  const tried = attempts.map(targetOf);
  const open = (tasks: Subtask[]) =>
    tasks.filter((task) => allowed.includes(task.strategy) && !tried.includes(targetOf(task)));
  // With no record to go out from, or nothing left of the directive's own, another tool is all that there is.
  const own = records.length > 0 && directive !== "success" && directive !== "abandon" ? open(plans[directive]) : [];
  return { criteria, subtasks: (own.length > 0 ? own : open(plans.change_approach)).slice(0, AT_ONCE) };
}

/** Whether a text speaks of most of the question's topic. */
const isOnTopic = (topic: readonly string[], text: string) =>
  2 * topic.filter((key) => terms(text).includes(key)).length > topic.length;

/**
 * Reading again and again would sooner or later pass something. So once a search has given no sound answer, a later
 * one must rest on a record that is new, and that speaks of most of the question's topic or ends a chain.
 */
function isEarned(
  { citations, chain }: Chained,
  topic: readonly string[],
  { records, attempts }: ValidateInput,
): boolean {
  const round = attempts.at(-1)?.round;
  const fresh = new Set(attempts.flatMap((attempt) => (attempt.round === round ? attempt.found : [])));
  if (!attempts.some((attempt) => attempt.round !== round && attempt.error === null)) return true;
  return citedAmong(records, citations).some(
    ({ id, text }) => fresh.has(id) && (chain !== undefined || isOnTopic(topic, text)),
  );
}

/** With no answer, it cites the steps towards one: the hops, or else a sentence on the topic. */
export async function validateLocally(input: ValidateInput, models: LocalModels): Promise<Validation> {
  const { question, clock, records, criteria } = input;
  const { topic } = analyse(question, clock, speakersOf(records));
  const finding = await findAnswer({ asked: input, records, models });
  const chain = finding.chain ?? (await followChain(input, records, models));
  const [closest] = watchedIn(question, records).filter(({ sentence }) => isOnTopic(topic, sentence));
  const steps =
    chain.length > 0 || !closest
      ? chain.map(({ citation }) => citation)
      : [{ id: closest.record.id, quote: closest.sentence }];
  const answers = finding.answer !== null && isEarned(finding, topic, input);
  const draft = answers ? rated(finding) : { ...noAnswer(chain.at(-1)?.question ?? question), citations: steps };
  const isSound = answers && draft.gaps.length === 0;
  const met = criteria.map((_, place) => {
    if (isSound || place === criteria.length - 1) return isSound;
    return place === 0 ? draft.citations.length > 0 : chain.length >= place;
  });
  return { ...draft, calculation: null, met, refuted: false };
}
