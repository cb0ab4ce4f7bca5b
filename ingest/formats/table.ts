import type { Format, TextFormat } from "../format.js";
import { chatGpt } from "./chatgpt.js";
import { claude } from "./claude.js";
import { claudeCode } from "./claude-code.js";
import { codex } from "./codex.js";
import { copilot } from "./copilot.js";
import { csv } from "./csv.js";
import { discord } from "./discord.js";
import { discordText } from "./discord-text.js";
import { ownExport } from "./export.js";
import { geminiCli } from "./gemini-cli.js";
import { geminiTakeout } from "./gemini-takeout.js";
import { headings } from "./headings.js";
import { iMessageText } from "./imessage-text.js";
import { json } from "./json.js";
import { messages } from "./messages.js";
import { messenger } from "./messenger.js";
import { notes } from "./notes.js";
import { slack } from "./slack.js";
import { subtitles } from "./subtitles.js";
import { telegram } from "./telegram.js";
import { transcript } from "./transcript.js";
import { whatsApp } from "./whatsapp.js";

/** Every format that `import` reads. The first that matches wins, so a new one goes above the catch-all of its kind. */
export const FORMATS: readonly Format[] = [
  // The records of a JSON file.
  ownExport,
  chatGpt,
  claude,
  claudeCode,
  codex,
  geminiCli,
  geminiTakeout,
  copilot,
  telegram,
  slack,
  messenger,
  discord,
  messages,
  // Whole files.
  json(() => FORMATS.filter((format) => "open" in format)),
  discordText,
  iMessageText,
  subtitles,
  whatsApp,
  headings,
  csv,
  transcript,
  notes,
];

export const TEXT_FORMATS: readonly TextFormat[] = FORMATS.filter((format) => "read" in format);
