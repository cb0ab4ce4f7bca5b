import { stem } from "porter2";
import { perWord } from "./per-word.js";

/** English words whose forms no stemmer can undo, each followed by those forms. */
const IRREGULAR = `become became|begin began begun|bite bitten|blow blew blown|break broke broken|bring brought|
build built|burn burnt|buy bought|catch caught|choose chose chosen|come came|deal dealt|dig dug|draw drew drawn|
dream dreamt|drink drank drunk|drive drove driven|eat ate eaten|fall fell fallen|feed fed|feel felt|fight fought|
find found|fly flew flown|forget forgot forgotten|forgive forgave forgiven|freeze froze frozen|get got gotten|
give gave given|go went gone goes|grow grew grown|hang hung|hear heard|hide hid hidden|hold held|keep kept|
know knew known|lead led|learn learnt|leave left|lend lent|lose lost|make made|mean meant|meet met|overcome overcame|
pay paid|rebuild rebuilt|ride rode ridden|run ran|say said|see saw seen|seek sought|sell sold|send sent|
shake shook shaken|shoot shot|show shown|sing sang sung|sink sank sunk|sit sat|sleep slept|speak spoke spoken|
spend spent|stand stood|steal stole stolen|stick stuck|swim swam swum|take took taken|teach taught|tear tore torn|
tell told|think thought|throw threw thrown|understand understood|wake woke woken|wear wore worn|win won|
write wrote written|
child children|foot feet|grandchild grandchildren|knife knives|man men|mouse mice|shelf shelves|tooth teeth|
wife wives|woman women`;

/** Keyed by stem, so that words that the stemmer joins ("thought", "thoughts") stay joined. */
const BASES = new Map(
  IRREGULAR.split("|").flatMap((entry) => {
    const [base = "", ...forms] = entry.trim().split(" ");
    return forms.map((form) => [stem(form), stem(base)]);
  }),
);

/** A word's stem, the same for "buy", "buying" and "bought". All texts share one string for it. */
export const root = perWord((word) => {
  const stemmed = stem(word);
  return BASES.get(stemmed) ?? stemmed;
});
