/** What cannot be the name of a description, however the weights would rate it. */
import { speaksInGeneral } from "../../../core/english/descriptions.js";
import { subjectAt } from "../../../core/english/subject.js";
import { shareOf } from "../../../core/ranking/overlap.js";
import { terms } from "../../../core/terms.js";
import { isPastVerb } from "../../../core/time/tense.js";
import type { Thread } from "../trails/threads.js";
import type { Sought } from "./bridge-sources.js";
import type { BRIDGE } from "./hop-weights.js";
import type { Signals } from "./signals.js";

type Signs = Signals<keyof typeof BRIDGE>;

const endsInVerb = ({ text }: Thread): boolean => isPastVerb(text.split(" ").at(-1) ?? "");

/** Whether a speaker's own sentence has a name for some other reason than to give it the role. */
function hasOtherUse({ quote, start, text }: Thread, signs: Signs, { role, beyond }: Sought): boolean {
  // "Pavel plays the tuba" is what is asked about somebody, and gives no reason to take him for the speaker's landlord.
  if (!signs.roleInRecord) return Boolean(signs.tellsRest);
  const subject = subjectAt(quote, start);
  // "I started a pottery class. My teacher is called Ingrid" does not name the class.
  if (!signs.role) return Boolean(signs.equated) && subject?.kind === "relation";
  if (signs.equated) return false;
  // "My gym is on King Street" answers "Where is my gym?", and does not name the gym.
  if (beyond.length === 0) return true;
  // "My son rides a Frog" tells all that is asked of him.
  if (signs.role === 1 && signs.tellsRest) return true;
  // "I argued with Ben about landlords" speaks of nobody's landlord.
  if (signs.owned && signs.role === 1 && speaksInGeneral(quote, role)) return true;
  // In "My wife joined Bosch", the name is not the wife's.
  return subject?.kind === "relation" && shareOf(role, terms(subject.words)) > 0 && !subject.words.includes(text);
}

export function canBeName(thread: Thread, signs: Signs, sought: Sought): boolean {
  if (signs.spoken && hasOtherUse(thread, signs, sought)) return false;
  // "Rides a Frog" goes on from the question's own verb.
  if (signs.spoken && sought.beyond.includes(thread.terms[0] ?? "")) return false;
  // The others in a conversation come up all the time, so only plain words give one of them a role.
  if (signs.speaker) return Boolean(signs.equated);
  // A common word that leads nowhere is a remark ("my landlord is great"), and no name.
  return Boolean(signs.named) || (Boolean(signs.leadsOn) && !endsInVerb(thread));
}
