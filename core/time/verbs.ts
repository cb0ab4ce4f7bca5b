/** The verb forms that tell a sentence's tense. */
import { among } from "./grammar.js";

const irregularPast = among(
  "was|were|did|didn|wasn|weren|hadn|couldn|had|went|got|saw|met|took|made|came|ran|said|told|bought|left|won|lost|gave|found|began|ate|drove|flew|spent|spoke|wrote|felt|broke|fell|sold|paid|sent|threw|brought|taught|caught|built|held|heard|swam|sang|been|ago|" +
    "woke|slept|became|chose|drank|drew|fought|forgot|grew|hung|kept|knew|led|lent|rang|rode|sank|stole|stood|struck|thought|tore|wore|withdrew|underwent|blew|dug|fed|fled|froze|hid|shook|learnt|burnt|died|used|born|" +
    "done|gone|seen|taken|given|written|eaten|flown|driven|chosen|spoken|begun|stolen",
);
const notPast = among(
  "need|speed|feed|indeed|hundred|excited|thrilled|stoked|interested|worried|tired|pumped|supposed|proceed|succeed|exceed|breed|" +
    "stressed|concerned|scared|confused|frustrated|overwhelmed|relieved|detailed|advanced|limited|beloved|united",
);

export const isPastVerb = (word: string): boolean =>
  irregularPast(word) || (word.length > 4 && word.endsWith("ed") && !notPast(word));

/** The same in the past and the present. */
export const isTenseless = among("put|hit|quit|cut|set|read|hurt|beat|cost|shut|split");

export const isPresentBe = among("am|'m|is|are|'re|isn|aren");

/** Verbs of timetables and wishes, whose present tense speaks of what is to come. */
export const isPresentVerb = among(
  "start|starts|begin|begins|leave|leaves|opens|arrive|arrives|fly|flies|need|needs|want|wants|wait|see|should|must|can|retire|retires|turn|turns|ends|closes|expires|comes|goes|lands|departs|returns|happens|takes|launches|renews|kicks",
);

export const looksAhead = among(
  "will|'ll|shall|gonna|upcoming|tomorrow|plan|plans|planning|hope|hoping|due|let|wanna|intend|aim|aiming|remind|reminder",
);

/** Once done, these leave something still to come: "I booked the dentist on 3 June". */
export const arranges = among("booked|scheduled|planned|reserved|arranged|rescheduled|confirmed");

/** These do so when they lead on to something else: "I agreed to speak on 3 June", "I paid for the course in May". */
export const leadsOn = among(
  "agreed|decided|promised|invited|asked|offered|told|said|mentioned|reminded|suggested|signed|registered|entered|enrolled|applied|accepted|declined|decline|bought|got|paid|ordered|set|chose|wanted|needed|prepared|saved|heard|learned|learnt|talked|announced",
);

export const putsOff = among(
  "moved|pushed|slipped|postponed|rescheduled|delayed|extended|put|changed|brought|shifted|rebooked",
);

/** A state of mind is in the present whenever its object is: "I'm worried about the talk on 3 June". */
export const isStateOfMind = among(
  "worried|stressed|concerned|scared|confused|frustrated|overwhelmed|relieved|nervous|anxious|curious|sure|happy|glad|proud|grateful|sorry|sad|upset|tired|interested|feeling|feel|thinking|think|wondering|wonder|reflecting|trying|struggling|recovering|looking|help|know|remember|love|like|guess",
);
