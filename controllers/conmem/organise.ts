import { termOverlap } from "../../core/ranking/overlap.js";
import { bounded, type Card, gist, type Lesson, slotsOf } from "./card.js";
import type { Organisation } from "./judgments.js";
import { coheres } from "./quality.js";

/** Lessons that share this much of their wording are merged without asking a model. */
const SAME_WORDING = 0.9;

const union = (lists: readonly string[][]) => [...new Set(lists.flat())];

/** Puts one card in the place of a group, under the id of the first, and turns the group's links to it. */
function merge(deck: readonly Card[], group: readonly Card[], lesson: Lesson): Card[] {
  const [first] = group;
  if (!first) return [...deck];
  const ids = new Set(group.map(({ id }) => id));
  const members = deck.filter(({ id }) => ids.has(id));
  const most = (field: "credibility" | "novelty" | "round") => Math.max(...members.map((card) => card[field]));
  const merged: Card = {
    ...first,
    ...bounded(lesson),
    sources: union(members.map(({ sources }) => sources)),
    questions: union(members.map(({ questions }) => questions)),
    credibility: most("credibility"),
    novelty: most("novelty"),
    round: most("round"),
    links: members.flatMap(({ links }) => links),
  };
  return deck
    .flatMap((card) => (card.id === first.id ? merged : ids.has(card.id) ? [] : card))
    .map((card) =>
      linked(
        card,
        card.links.map((link) => (ids.has(link.to) ? { ...link, to: first.id } : link)),
      ),
    );
}

/** A card has one link at most to each other card: the newest. */
const linked = (card: Card, links: Card["links"]): Card => ({
  ...card,
  links: [...new Map(links.filter(({ to }) => to !== card.id).map((link) => [link.to, link])).values()],
});

const wording = (card: Card) => [gist(card), ...slotsOf(card)].join(" ");

/** Adds new cards to a deck. One that repeats a card only adds its sources to that card. */
export function addCards(deck: readonly Card[], fresh: readonly Card[]): Card[] {
  let cards = [...deck, ...fresh];
  for (const card of fresh) {
    const earlier = cards.slice(
      0,
      cards.findIndex(({ id }) => id === card.id),
    );
    const twin = earlier.find(
      (other) => other.sign === card.sign && termOverlap(wording(other), wording(card)) >= SAME_WORDING,
    );
    if (twin) cards = merge(cards, [twin, card], twin);
  }
  return cards;
}

/** Applies a model's links and merges, which number the cards that it was shown from 1. */
export function organised(deck: readonly Card[], shown: readonly Card[], { merges, links }: Organisation): Card[] {
  const linksFrom = (id: string) =>
    links.flatMap(({ from, to, ...link }) => {
      const target = shown[to - 1];
      return target && shown[from - 1]?.id === id ? { ...link, to: target.id } : [];
    });
  return merges.reduce(
    (cards, { cards: numbers, into }) => {
      const group = shown.filter((_, place) => numbers.includes(place + 1));
      // A merge erases its cards, so what replaces them must pass the gate that they passed.
      return group.every(({ sign }) => coheres(bounded(into), sign)) ? merge(cards, group, into) : cards;
    },
    deck.map((card) => linked(card, [...card.links, ...linksFrom(card.id)])),
  );
}
