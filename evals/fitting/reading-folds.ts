import * as weights from "../../controllers/shared/reading/weights.js";
import { questionOf, type Stage } from "./reading-stages.js";
import { FOLDS, type Labelled } from "./readings.js";
import { fitPicks, type Pick } from "./softmax.js";
import type { Verdicts } from "./verdicts.js";

const TABLES: Record<string, Record<string, number>> = { ...weights };

/** The reader's weights for every fold left out in turn, and at `FOLDS` with none left out. */
export class Folds {
  readonly fits: Partial<Record<keyof typeof weights, Record<string, number>[]>> = {};

  /** Puts one fold's weights in the tables that the reader uses. */
  use(fold: number): void {
    for (const [name, fit] of Object.entries(this.fits)) {
      const table = TABLES[name] ?? {};
      for (const signal in table) table[signal] = fit[fold]?.[signal] ?? 0;
    }
  }

  async fit(stage: Stage, readings: readonly Labelled[], verdicts: Verdicts): Promise<void> {
    const made: (Pick & { fold: number })[] = [];
    for (const reading of readings) {
      this.use(stage.heldOut ? reading.fold : FOLDS);
      const weight = reading.label.unanswerable ? (stage.unanswerable ?? 1) : 1;
      const picks = await stage.picks(reading, questionOf(reading), verdicts);
      made.push(...picks.map((options) => ({ options, weight, fold: reading.fold })));
    }
    const signals = stage.tables.flatMap((name) => Object.keys(TABLES[name] ?? {}));
    const without = (left: number) => made.filter(({ fold }) => fold !== left);
    // Starting each fold's search from the whole fit only saves time: it runs until it has converged.
    const whole = fitPicks(made, signals);
    const fit = [...Array.from({ length: FOLDS }, (_, left) => fitPicks(without(left), signals, whole)), whole];
    for (const name of stage.tables) this.fits[name] = fit;
    this.use(FOLDS);
  }
}
