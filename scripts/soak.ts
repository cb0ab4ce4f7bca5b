/** Kills a process that writes to a LanceDB store, again and again: `npm run soak -- [KILLS]`. */
import { randomInt } from "node:crypto";
import { CrashTest } from "../test/support/crash.js";
import { scratch } from "../test/support/folders.js";

const KILLS = Number(process.argv[2] ?? 100);
/** Kills land this long after a report, at most: in opening, in any write, in `manage`, in a method's work, and in erasure. */
const WINDOWS_MS = [
  ["started", 400],
  ["added", 1_500],
  ["forgetting", 400],
] as const;
/** Now and then the store is begun anew, so that kills also land in its creation. */
const KILLS_PER_STORE = 25;

const { folder, remove } = scratch();
const tests: CrashTest[] = [];
for (let kill = 0; kill < KILLS; kill++) {
  const fresh = kill % KILLS_PER_STORE === 0;
  if (fresh) tests.push(new CrashTest(folder()));
  const [word, window] = (!fresh && WINDOWS_MS[kill % WINDOWS_MS.length]) || WINDOWS_MS[0];
  const delay = randomInt(window);
  console.error(`Kill ${kill + 1}: ${delay} ms after "${word}"`);
  await tests.at(-1)?.kill(word, delay);
}
remove();

const total = (count: (test: CrashTest) => number) => tests.reduce((sum, test) => sum + count(test), 0);
console.log(
  `${KILLS} kills: ${total(({ kept }) => kept.size)} acknowledged adds kept, ` +
    `${total(({ forgotten }) => forgotten)} forgets left no trace, and no write was lost, torn or doubled.`,
);
