import { judgment } from "../../models/judgment.js";
import { showAsked, showRecords } from "../shared/asked.js";
import { CALCULATION_RULE } from "../shared/calculation.js";
import { GENERAL_KNOWLEDGE } from "../shared/draft.js";
import { decomposeLocally, groundLocally } from "./local.js";
import { DecomposeInput, Decomposition, Grounded, GroundInput } from "./schemas.js";

/** The paper's goal parsing and decomposition, in one call. */
export const decomposeGoal = judgment({
  name: "decompose_goal",
  input: DecomposeInput,
  output: Decomposition,
  prompt: `You plan how to prove the answer to a question from records of past conversations. Write atoms: short statements in which each unknown is a variable, {name:type}.

- goal: the question as one atom.
- subgoals: the fewest atoms that together settle the goal. Each is one fact that a single remark could state, and is used as a search query. Most questions need just one, with all of its details kept in it and none added. Add another only for something that is described but not named, or for each event or person to be compared. A shared variable means the same thing in each: "{p:person} is Ivo's landlord", "{p:person} plays {s:sport}".
- For a list or a count, write one subgoal for an item; it can be proved many times. For what is likely, or for advice, write one subgoal for the facts that would bear on it: "Ivo has said {f:fact} about heights or climbing".
- many: whether the answer must be gathered from several records.
- If decompositions have failed, take another route, in other words that a speaker might have used, about the same person. If there is none, give no subgoals.`,
  show: ({ failed, ...asked }) => ({ failed, ...showAsked(asked) }),
  local: decomposeLocally,
});

/** The paper's unification, refinement and answer, in one call. Code takes the answer only if the groundings stand. */
export const groundSubgoals = judgment<GroundInput, Grounded>({
  name: "ground_subgoals",
  input: GroundInput,
  output: Grounded,
  prompt: `You prove a goal from records of past conversations. Its subgoals are statements with variables, {name:type}. Each record has who spoke, when it was said and, under "dates", what its time words refer to.

- groundings: one for each record that establishes a subgoal, in substance if not in wording; for a list, a count or a changed answer, one for every item. Where a link of a chain has changed, ground only its latest value, and go on from that. If it takes two records together, give both, with the same values. Give the subgoal's id, the record's id, a short exact quote, and the values of its variables. A value is a few words copied from the record, or its speaker, or one of its dates; a shared variable has the same value throughout. typed: each value is of its variable's type. entailed: the record tells this of the very person and thing that the subgoal names. Accepted groundings are kept, so do not repeat them; mend rejected ones if you can.
- ${GENERAL_KNOWLEDGE} Such a step, or a judgment of what is likely given the other steps, has id null and an empty quote, and is marked as assumed.
- antecedents: for a subgoal that stays open (parent), a new atom with a new id that would help to settle it, such as what a vague mention refers to. It will be searched for. Usually none.
- keep: while a subgoal stays open, the ids of the few records that bear on it. Others may not be shown again.
- refuted: true if the records tell the thing asked about, but of somebody else. Then ground nothing.
- answer: from the groundings alone, direct and specific, in a phrase or a sentence. Give every distinct item of a list. If a fact changed, give the latest value and mention the earlier one. If asked what is likely, or for advice, commit to an answer. Null if the groundings do not give one.
${CALCULATION_RULE}`,
  show: ({ records, goal, subgoals, accepted, rejected, ...asked }) => ({
    records: showRecords(records, asked.clock),
    goal,
    subgoals: subgoals.map(({ id, atom, parent }) => ({ id, atom, parent: parent ?? undefined })),
    accepted: accepted.map(({ subgoal, id, bindings }) => ({ subgoal, id, bindings })),
    rejected,
    ...showAsked(asked),
  }),
  local: groundLocally,
});
