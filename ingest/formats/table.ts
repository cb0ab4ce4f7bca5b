import type { Format, TextFormat } from "../format.js";
import { chatGpt } from "./chatgpt.js";
import { claude } from "./claude.js";
import { csv } from "./csv.js";
import { ownExport } from "./export.js";
import { json } from "./json.js";
import { messages } from "./messages.js";
import { notes, transcript } from "./prose.js";
import { slack } from "./slack.js";
import { telegram } from "./telegram.js";
import { whatsApp } from "./whatsapp.js";

/** Every format that `import` reads. The first that matches wins, so a new one goes above the catch-all of its kind. */
export const FORMATS: readonly Format[] = [
  // The records of a JSON file.
  ownExport,
  chatGpt,
  claude,
  telegram,
  slack,
  messages,
  // Whole files.
  json(() => FORMATS.filter((format) => "open" in format)),
  whatsApp,
  csv,
  transcript,
  notes,
];

export const TEXT_FORMATS: readonly TextFormat[] = FORMATS.filter((format) => "read" in format);
