import { textOfContent } from "../../core/message.js";
import { withoutTagged } from "../text/tagged.js";

/** The tags in which coding agents put their own words, and tools' output, into the user's messages. */
const INJECTED_TAG =
  /^(system[-_]reminder|(local-)?command-[\w-]+|bash-(input|stdout|stderr)|ide_\w+|[\w-]+-hook|\w+[-_]notification|(teammate|agent)-message|(environment|turn|session|hook|goal)_context|(user|\w+_mode|skills|apps|plugins)_instructions|user_(shell_command|action)|turn_aborted|state_snapshot|skill|oai-mem-citation)$/;

/**
 * What was typed or said in a coding agent's message. `own` is given the text of each part, and returns it without
 * whatever else that agent adds.
 */
export const typedText = (content: unknown, own: (part: string) => string = (part) => part): string =>
  [content]
    .flat()
    .map((part) => withoutTagged(own(textOfContent(part)), INJECTED_TAG))
    .filter((text) => text.trim())
    .join("\n");
