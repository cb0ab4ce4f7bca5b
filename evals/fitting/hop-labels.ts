import type { Bridge } from "../../controllers/shared/reading/bridge.js";
import { keyOf, outlineOf, speaksOf } from "../../controllers/shared/trails/threads.js";
import type { MemoryRecord } from "../../core/record.js";
import { terms } from "../../core/terms.js";

/**
 * Data sets label the records of a chain, and not the names between them. A name is taken to be right if it leads from
 * one gold record to another. A common word must open that other record, and counts only where no name does.
 */
export function isRightBridge(bridge: Bridge, rivals: readonly Bridge[], gold: readonly MemoryRecord[]): boolean {
  const joins = ({ record, text, signals }: Bridge) =>
    gold.some(({ id }) => id === record.id) &&
    !signals.speaker &&
    gold.some(
      (other) =>
        other.id !== record.id &&
        (signals.named
          ? speaksOf(other, terms(text))
          : outlineOf(other).opening.includes(keyOf(terms(text))) &&
            (signals.readExactly || outlineOf(other).opening.startsWith(keyOf(terms(text))))),
    );
  const isBetter = (rival: Bridge) =>
    (rival.signals.named && !bridge.signals.named) ||
    (!bridge.signals.named && terms(rival.text).length > terms(bridge.text).length) ||
    (bridge.description.outer && !rival.description.outer);
  return joins(bridge) && !rivals.some((rival) => joins(rival) && isBetter(rival));
}
