import type { Role } from "../shared/hints.js";
import type { Card } from "./card.js";

/** A card's hint in full, and then in short. */
export function wordings(card: Card, role: Role): [full: string, compact: string] {
  const avoids = card.sign === "avoid";
  const steps = [card.plan, role === "answer" ? card.exec : null].filter(Boolean).join(" ");
  const parts = {
    When: card.state ?? card.task,
    Avoid: avoids && card.summary,
    Do: steps || (!avoids && card.summary),
    Check: role === "answer" && card.eval,
  };
  const full = Object.entries(parts).flatMap(([label, text]) => (text ? `${label}: ${text}` : []));
  return [full.join(" "), `${avoids ? "Avoid" : "Do"}: ${card.summary}`];
}
