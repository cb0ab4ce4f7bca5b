import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { answer } from "../../answer.js";
import { assembled } from "../../test/support/assembled.js";
import { launchBrowser, skipBrowserTests } from "../../test/support/browser.js";
import { chatServer } from "../../test/support/chat-server.js";
import { HashEmbeddings } from "../../test/support/embeddings.js";
import { history, questions } from "../../test/support/eval-data.js";
import { evaluate } from "../evaluate.js";
import { htmlReport, htmlRun } from "./html.js";

const MARKUP = '</script><!--<script><img src=x onerror="document.title=1"> & <b>bold</b>';

describe.skipIf(skipBrowserTests)("in a browser", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let server: Awaited<ReturnType<typeof chatServer>>;
  let report: string;

  beforeAll(async () => {
    browser = await launchBrowser();
    server = await chatServer(({ name, sections }) => {
      if (name === "answer_from_transcript") return { answer: MARKUP };
      const cited = sections.records?.find((record) => JSON.stringify(record).includes("four hens"));
      return {
        answer: "four",
        citations: cited ? [{ id: cited.id, quote: "four hens" }] : [],
        gaps: [MARKUP],
        calculation: null,
      };
    });
    const evaluation = await evaluate({
      data: {
        history: [...history, { id: MARKUP, speaker: MARKUP, text: `hens ${MARKUP}` }],
        questions: [...questions, { id: MARKUP, type: MARKUP, question: MARKUP, answer: MARKUP, evidence: [MARKUP] }],
      },
      controllers: ["direct"],
      backends: ["memory", { name: MARKUP, open: () => Promise.reject(new Error(MARKUP)) }],
      baselines: ["bm25", "transcript"],
      embeddings: new HashEmbeddings(),
      model: server.model,
      cache: false,
    });
    report = htmlReport(evaluation);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  /** Any script error, blocked resource or request fails the test. */
  async function show(html, width = 1280) {
    const page = await browser.newPage({ viewport: { width, height: 900 } });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.setContent(html);
    await page.locator("main").waitFor({ timeout: 30_000 });
    return page;
  }

  test("the heat map and the plot follow the chosen metric and type", async () => {
    const page = await show(report);
    const tiles = () => page.locator(".tile b").allTextContents();
    await page.getByRole("button", { name: "Recall@10" }).click();
    expect(await tiles()).toEqual(["100.0", "0.0", "75.0", "–"]);
    expect(await page.locator(".plot .point").count()).toBe(3);
    await page.getByLabel("Question type").selectOption("hard (1)");
    expect(await tiles()).toEqual(["100.0", "0.0", "0.0", "–"]);
    await page.getByRole("button", { name: "Right unknown" }).click();
    expect(await page.getByText("Nothing to plot").count()).toBe(1);
    await page.getByLabel("Question type").selectOption("All types (5)");
    expect(await page.locator(".plot .point").count()).toBe(4);
    expect(await page.locator(".plot").innerHTML()).not.toMatch(/NaN|Infinity/);
  });

  test("a question's answer, trace, evidence and misses are a click away", async () => {
    const page = await show(report);
    expect(await page.locator(".answer > p").textContent()).toBe("four");
    expect(await page.locator(".record:has(.gold) mark").textContent()).toBe("four hens");
    expect(await page.locator(".trace code").allTextContents()).toContain("retrieve");
    await page.locator(".tile", { hasText: "bm25" }).click();
    await page.getByRole("button", { name: "Recall@10" }).click();
    await page.getByLabel("Show").selectOption("Misses");
    await page.getByLabel("Search questions").pressSequentially("dog");
    expect(await page.locator("#list button").allTextContents()).toEqual(["0What is the dog called?"]);
    expect(await page.locator(".record:has(.missed) p").textContent()).toBe("Her name is Pepper.");
  });

  test("markup stays text everywhere, and fits a phone", async () => {
    const page = await show(report, 390);
    await page.locator("#list button").last().click();
    expect(await page.locator("h3").textContent()).toBe(MARKUP);
    expect(await page.locator(".record p").allTextContents()).toContain(`hens ${MARKUP}`);
    expect(await page.locator("main > .failure").textContent()).toContain(
      `5 questions failed. Ingestion failed: ${MARKUP}`,
    );
    for (const tab of await page.locator(".tabs button").all()) {
      await tab.click();
      expect(await page.locator("img, main script").count()).toBe(0);
    }
    expect(await page.evaluate("[document.title, document.documentElement.scrollWidth]")).toEqual([
      "Your history · recollect eval",
      390,
    ]);
  });

  test("opens on answer quality, with a curve and a calibration where answers state a confidence", async () => {
    const replies = Array.from({ length: 20 }, (_, index) => ({
      text: index < 12 ? "red" : "blue",
      status: index < 15 ? "answered" : "partial",
      confidence: 0.99 - index / 100,
    }));
    const page = await show(htmlReport(assembled(replies)));
    expect(await page.locator("h2").first().textContent()).toBe("Answer quality");
    expect((await page.locator(".answers b").allTextContents()).slice(0, 2)).toEqual(["20.0", "75.0"]);
    expect(await page.getByText("Wrong is decided by token F1 under 0.2").count()).toBe(1);
    expect(await page.locator(".risk .point title").textContent()).toContain("answers 75.0%, 20.0% wrongly");
    expect((await page.locator(".curve").getAttribute("points")).split(" ")).toHaveLength(11);
    expect(await page.locator(".calibration td").allTextContents()).toEqual(["20", "89.5", "60.0", "−29.5", ""]);
  });

  test("results that the first release saved still open", async () => {
    const page = await show(htmlReport(JSON.parse(readFileSync("test/fixtures/evaluation-format-1.json", "utf8"))));
    expect(await page.locator(".tile b").allTextContents()).toEqual(["100.0"]);
    expect(await page.getByText("Judged right").count()).toBe(1);
    expect(await page.getByText("Answer quality").count()).toBe(0);
  });

  test("a partial result is shown as a doubtful guess", async () => {
    const result = await answer(
      "Hens?",
      { search: async () => history },
      { controller: "direct", model: server.model },
    );
    const page = await show(htmlRun("Hens?", { ...result, status: "partial", confidence: 0.42, gaps: [MARKUP] }));
    const shown = await page.locator(".answer").innerText();
    expect(shown).toMatch(
      /confidence 42%.*four.*doubtful best guess.*In doubt.*Passages to read.*four hens.*2021-06-01/s,
    );
    expect(await page.locator(".gaps li").allTextContents()).toEqual([MARKUP]);
  });

  test("a single run is a page of its own", async () => {
    const result = await answer(MARKUP, { search: async () => history }, { controller: "direct", model: server.model });
    const page = await show(htmlRun(MARKUP, result));
    expect(await page.locator("h1").textContent()).toBe(MARKUP);
    expect(await page.locator(".citations q").textContent()).toBe("four hens");
    expect(await page.locator(".record").count()).toBe(3);
  });
});
