import type { CheckedTurn } from "../../core/turn.js";

/** A yes-or-no question about an answer, which the judge decides. */
export interface Check {
  text: string;
  /** What a good answer gets. */
  expected: boolean;
}

/** Only `text`, `now`, `timeZone` and `history` are put to a controller. The other fields are labels. */
export interface Question {
  id: string;
  type: string;
  text: string;
  now?: string;
  timeZone?: string;
  history?: { speaker?: string; text: string }[];
  /** The gold answer, where the data has one. */
  answer?: string;
  /** Other ways to write the gold answer. */
  aliases?: string[];
  /** An exact figure that a right answer states. */
  total?: number;
  rubric?: Check[];
  /** The ids of the gold turns. Empty when the question does not count towards recall. */
  evidence: string[];
  /** The right reply is "unknown". */
  unanswerable: boolean;
  /** Shared by the wordings of one question, which are not independent trials. */
  family?: string;
}

export interface Conversation {
  id: string;
  turns: CheckedTurn[];
  questions: Question[];
}

/** A summary row over several question types. */
export interface Group {
  name: string;
  types: string[];
}

export interface Dataset {
  name: string;
  /** SHA-256 of the conversations and questions as read, so that it depends on neither path nor compression. */
  hash: string;
  conversations: Conversation[];
  groups?: Group[];
  /** Figures are averaged within each type and then over types, rather than over questions. */
  byType?: boolean;
  /** Gold turns are a whole set to be returned, which F2 scores, rather than support for an answer. */
  scoresSets?: boolean;
  /** A question needs every one of its gold turns, so the share of questions with all of them is scored too. */
  scoresChains?: boolean;
  /** An answer is right if it leads with the gold answer or an alias. */
  scoresLead?: boolean;
}

/** What a reader makes of one format. */
export type Contents = Omit<Dataset, "hash">;

export const questionsOf = ({ conversations }: Pick<Dataset, "conversations">): Question[] =>
  conversations.flatMap(({ questions }) => questions);

export const typesOf = (questions: readonly Pick<Question, "type">[]): string[] =>
  [...new Set(questions.map(({ type }) => type))].sort();
