/** The words in which people ask for the course of a topic. */
import { anyOf } from "../pattern.js";

const cue = (...alternatives: string[]) => anyOf(alternatives.join("|"), "gi");

/** Where a command may stand: at the start of a clause, or after the words that soften one. */
const COMMAND = String.raw`(?<=^|[,:;–—-] |\b(?:please|pls|(?:can|could|would|will) (?:you|u)|(?:you|possible) to|
  just|now|and|briefly|quickly|kindly|help me|let's) )`;
const WANTING = `(?:${COMMAND}(?:give|get|tell|show|write(?: up)?|provide|make|draft|create|prepare|build|put together|
  lay out|break down|share|do|describe|explain|outline)(?: me| us)?|(?:I|we)(?:'d| would)? (?:like|love|want|need)|
  (?:can|could|may) (?:I|we) (?:get|have|see)|what(?:'s| is| was| has been))`;
const ADJECTIVES = String.raw`(?:[\w-]+,? ){0,4}?`;
/** What follows is somebody's own affair, and not general knowledge or a lesson. */
const PERSONAL = String.raw`(?=.* (?:I|my|we|our|\S+['’]s)\b)(?! how to| how (?:I|we) (?:can|could|should))`;

const DIGEST = "(?:summary|recap|overview|run-?down|synopsis|timeline|chronology|retrospective|refresher|tl;?dr)";
const TALE = `(?:history|story|highlights|evolution|progression|trajectory|journey|arc|
  (?:full|detailed|complete|brief|short|thorough|chronological) (?:account|review|breakdown))`;

export const SUMMARISE = cue(
  String.raw`${COMMAND}(?:summari[sz](?:e|ing)|sum(?: up|(?= .+ up\b))|recap(?:itulate)?|tl;?dr)(?! (?:this|the following)\b.{0,20}:)`,
  `${COMMAND}(?:(?:re)?trace|chronicle|recount|outline|review|go (?:back )?over|look back (?:on|at|over))
    (?= (?:the|my|our|how|what|all|everything) )(?!.*:)${PERSONAL}`,
  `(?:walk|take|talk|run) (?:me|us) (?:back )?through${PERSONAL}`,
  "(?:catch|fill) (?:me|us) (?:up|in) on|bring (?:me|us) up to (?:speed|date) (?:on|with)",
  String.raw`${WANTING} (?:an?|the) ${ADJECTIVES}${DIGEST}(?= (?:of|on|about|covering|showing|from|that)\b|[.,:?!]|$)`,
  String.raw`^(?:an? ${ADJECTIVES}|\w+ )?${DIGEST}(?= of| on|:)`,
  `${WANTING} (?:an?|the) ${ADJECTIVES}${TALE} (?:of|behind)${PERSONAL}(?!.* (?:film|movie|book|show|game)[?])`,
  `${WANTING} the (?:whole|full|entire|big) (?:story|history|saga|picture)`,
  `what (?:are|were|have been) the ${ADJECTIVES}(?:milestones|stages|phases|turning points|developments) (?:of|in|with)${PERSONAL}`,
  `what progress (?:have|has) (?:I|we|been) made|how far have (?:I|we) come|${WANTING} (?:my|our) (?:progress|journey)(?= with| in| on)`,
);

const SAID = String.raw`(?:(?:bring|brought|come|came) up|(?:bring|brought) (?:\w+ ){1,4}up|rais(?:e|ed)|mention(?:ed)?|
  discuss(?:ed)?|(?:talk|ask)(?:ed)?(?: you)? about|ask(?:ed)?|cover(?:ed)?|(?:go|went|gone) (?:over|through)|
  sa(?:y|id)|(?:tell|told) you|shared?)`;

export const EVERYTHING_SAID = cue(
  String.raw`(?<!^(?:did|have|do|is|was)\b.*)(?:everything|all(?: the things)?)(?: that)? (?:I|we|you)(?:'ve| have)?
    (?: ever)? (?:${SAID}|know|remember)`,
  "(?<=(?:me|on) )everything(?= about)",
);

/** These ask for a course of events only beside `THROUGHOUT`. */
export const OPEN = cue(
  `what(?: all)? (?:have|did) (?:I|we|you) (?:${SAID}|learn(?:ed|t)?|(?:figured?|work(?:ed)?) out)`,
  "what(?:'s| has)?(?: all)? (?:happened|changed)|what(?:'s| is) the story",
);

const DEVELOP = `evolved?|evolving|develop(?:ed)?|progress(?:ed)?|unfold(?:ed)?|(?:come|coming) along|play(?:ed)? out|c[oa]me together|
  t(?:ake|aken|ook) shape|been going`;
const CHANGE = "changed?|shift(?:ed)?|grown?|grew|go|gone|went|varied|vary";
/** The verb has no object: "how did the plan develop" asks for a story, and "how did she develop the film" does not. */
const NO_OBJECT = String.raw`(?=\W*$|,| (?:over|across|through|throughout|since|from|during|between|so far|along|in|as|and|
  with|this|lately|\w+ by)\b)`;
const HOW = String.raw`(?:how|in what ways?)(?! (?:many|much|long|often|old|to|can|could|should|would|will|do|does)\b)`;

export const HOW_IT_DEVELOPED = cue(
  `${HOW}.* (?:${DEVELOP})${NO_OBJECT}`,
  `${HOW}.* (?:has|have) (?:.+ )?(?:${CHANGE})${NO_OBJECT}`,
  `${HOW}.* (?:${CHANGE}) from .+ (?:in)?to`,
);
/** "How did the interview go?" is about one occasion, unless `THROUGHOUT` says otherwise. */
export const HOW_IT_WENT = cue(`${HOW}.* (?:${CHANGE}|improved?|been)${NO_OBJECT}`);
export const VERB_OF_CHANGE = cue(
  String.raw`(?<!\b(?:the|an?|my|our|to) )(?:(?:has|have) )?(?:${DEVELOP}|${CHANGE}|improved?)${NO_OBJECT}`,
);

const TALKS = "(?:conversations|chats|sessions|discussions|talks|messages|exchanges)";

/** Words that spread a question over the whole history. */
export const THROUGHOUT = cue(
  "(?:over|through) time|(?:over|across|throughout) the (?:course of time|weeks|months|years?)|along the way",
  "so far|to date|(?:up )?(?:un)?til now|(?:day|week|month|year) by (?:day|week|month|year)",
  "from (?:the )?(?:start|beginning) to (?:finish|(?:the )?end|now)",
  "since (?:the (?:start|beginning)|(?:we|I) (?:first )?(?:started|began)(?: talking)?)",
  `(?:across|throughout|through|over|over the course of|during|in|from|based on) (?:all )?(?:of )?
    (?:our|my|the|these|all) (?:(?:past|previous|earlier|many) )?${TALKS}|across ${TALKS}`,
);

export const IN_ORDER = cue(
  String.raw`(?:in )?(?:what|which) (?:order|sequence)|the (?:\w+ )?(?:order|sequence) (?:in which|that|of(?= (?:the|my|our|\w+s) ))`,
  `the (?:order|sequence)(?= (?:I|we) ${SAID})`,
  String.raw`in (?:\w+ical |time |date |the )?(?:order|sequence)(?! to\b| for\b)|chronologically|by date`,
  "(?:from )?(?:first|earliest|oldest) to (?:last|latest|newest)|(?:oldest|earliest) first",
  "first,? (?:and )?(?:then )?(?:what|which) (?:came )?(?:next|after|later)",
);

/** Saying, by those in the chat. The order of what they did is a question about the calendar. */
export const RAISED = cue(
  `(?:I|we|you)(?:'ve| have| had)?(?: first)? ${SAID}`,
  "(?:come|came|(?:was|were) brought) up|(?:was|were) (?:raised|mentioned|discussed)",
  String.raw`(?<=(?:did|has) \w+ )(?:bring up|brought up|raise|mention)|(?:my|our) (?:questions|requests)`,
);

/** What is left of the asking once its cue is gone. */
export const FRAME = cue(
  "(?:can|could|would|will) you(?: please)?(?: list)?|I(?:'d like| want| need) you to|please|pls|thanks|for me|looking back",
  String.raw`(?:tell|give|show|remind) (?:me|us)|^(?:list|put|sort|order|arrange|describe|explain|show)|up(?=\W*$)|what (?:is|was)(?=\s\s)`,
  String.raw`including|(?:different|various|main|key)(?= \w+s\b)|(?:aspects|parts|sides) of|things|topics|everything`,
  `(?:my|our) ${TALKS} (?:about|on)|your (?:advice|suggestions|recommendations|answers)(?: on| about| for)?`,
);
