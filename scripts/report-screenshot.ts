// Retakes the picture of the HTML report: npx tsx scripts/report-screenshot.ts [FILE]
// It evaluates our own two-hop conversation, so the picture holds no benchmark's text. Run it on an idle machine.
import { evaluate, htmlReport } from "../evals/index.js";
import { launchBrowser } from "../test/support/browser.js";

const path = process.argv[2] ?? "docs/report.png";
const evaluation = await evaluate({
  data: { history: "test/fixtures/two-hop/b-history.jsonl", questions: "test/fixtures/two-hop/b-questions.jsonl" },
  controllers: ["direct", "auto", "memr3", "goal-mem", "ggs"],
  backends: ["memory"],
  model: "local",
  fresh: true,
});

const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1320 }, deviceScaleFactor: 1.5 });
  await page.setContent(htmlReport(evaluation));
  await page.getByRole("button", { name: "Recall@5", exact: true }).click();
  await page.getByRole("button", { name: "Where does Mara's choir rehearse?" }).click();
  await page.mouse.move(0, 0);
  const { y = 0 } = (await page.getByText("Controllers × backends").boundingBox()) ?? {};
  await page.evaluate(`window.scrollBy(0, ${y - 84})`);
  await page.screenshot({ path });
  console.log(`Wrote ${path}.`);
} finally {
  await browser.close();
}
