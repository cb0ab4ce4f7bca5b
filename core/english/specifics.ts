const SPECIFIC = /\d|\b(?:because|so|if|unless|before|after|instead|rather|otherwise)\b/gi;

/** How many digits, reasons and conditions a piece of advice holds. */
export const countSpecifics = (text: string): number => text.match(SPECIFIC)?.length ?? 0;
