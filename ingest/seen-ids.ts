import { createHash } from "node:crypto";

const digest = (text: string) => createHash("sha256").update(text).digest();

/**
 * Remembers what each id stood for, as hashes in an open-addressed table of 12 bytes a slot. A `Map` of a large file's
 * ids would take several times the memory of everything else.
 */
export class SeenIds {
  /** Three words a slot: two for the id, and one for the content, which is 0 only in an empty slot. */
  private slots = new Uint32Array(3 * 1_024);
  private size = 0;

  /** Notes an id, and says whether it came before, and if so with the same content. */
  meet(id: string, content: string): "new" | "same" | "different" {
    const key = digest(id);
    const [high, low] = [key.readUInt32LE(0), key.readUInt32LE(4)];
    const mark = digest(content).readUInt32LE(0) || 1;
    const slot = this.find(high, low);
    if (this.slots[slot + 2]) return this.slots[slot + 2] === mark ? "same" : "different";
    this.slots.set([high, low, mark], slot);
    if (++this.size > 0.8 * (this.slots.length / 3)) this.grow();
    return "new";
  }

  private find(high: number, low: number): number {
    const { slots } = this;
    let slot = 3 * (low % (slots.length / 3));
    while (slots[slot + 2] && (slots[slot] !== high || slots[slot + 1] !== low)) slot = (slot + 3) % slots.length;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Uint32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 3) {
      if (old[slot + 2]) this.slots.set(old.subarray(slot, slot + 3), this.find(old[slot] ?? 0, old[slot + 1] ?? 0));
    }
  }
}
