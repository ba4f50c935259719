// Drives report.html in a browser, as a reader would. scripts/test-page runs it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const SIZES = 60;
const BACKENDS = ["exact", "paper", "soplex-exact", ...Array.from({ length: 11 }, (_, index) => `t${index}`)];
const HOSTILE = '=1+1 <b>"&#,.mms:1';
const work = mkdtempSync(join(tmpdir(), "page-"));

/** `exact` takes n hundredths of a second on f/n, `paper` n² hundredths, and each other a multiple of n. */
function writeCampaign(folder, backends) {
  const lines = ["instance,family,params,seed,backend,verdict,status,wall_s,fragment,nonzeros,reason"];
  backends.forEach((backend, index) => {
    for (let n = 1; n <= SIZES; n++) {
      const time = (backend === "paper" ? n * n : n * (index + 1)) / 100;
      lines.push(`f/${n}:1,f,n=${n},,${backend},${n % 3 ? "sat" : "unsat"},ok,${time},${n % 2 ? "{F}" : '"{F,&}"'},5,paper sat`);
    }
    lines.push(`cvp/huge:1,cvp,gates=100000,1,${backend},,timeout,100,{G},900000,`);
    lines.push(`"'${HOSTILE.replaceAll('"', '""')}",g,,,${backend},unsat,${index ? "wrong" : "ok"},1,{G},5,`);
  });
  mkdirSync(join(work, folder), { recursive: true });
  const write = (name, text) => writeFileSync(join(work, folder, name), `${text}\n`);
  write("runs.csv", lines.join("\n"));
  write("meta.json", '{"limits": {"timeout_s": 100, "memory_mb": 100}}');
  write("disagreements.csv", `instance,kind,wrong\n"'${HOSTILE.replaceAll('"', '""')}",soundness,paper`);
}

let browser;
before(async () => {
  const few = BACKENDS.slice(0, 3);
  for (const [folder, backends] of [["one/paper", few], ["mon", few], ["tue", few], ["many", BACKENDS]]) writeCampaign(folder, backends);
  for (const words of ["one/paper --out single", "mon tue --out several", "many --out crowded"]) {
    execFileSync(process.env.MODECHECK, ["report", ...words.split(" ")], { cwd: work });
  }
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
});
after(async () => {
  await browser?.close();
  rmSync(work, { recursive: true });
});

/** A test on a new page, which must neither fail in its script nor ask the network. */
function onPage(report, name, body) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1200, height: 640 } });
    const mishaps = [];
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || mishaps.push(request.url()));
    await page.goto(pathToFileURL(join(work, report, "report.html")).href);
    await body(page);
    await page.close();
    assert.deepEqual(mishaps, []);
  });
}

const status = (page, section) => page.locator(`${section} [role=status]`).textContent();
const cells = (row) => row.locator("td").allTextContents();

async function downloaded(page, section) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`${section} >> text=Download CSV`)]);
  return readFileSync(await download.path(), "utf8").trimEnd().split("\n");
}

/** Whether a click at its centre would reach it. */
const isInView = (locator) => locator.evaluate((element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
});

for (const [report, copies, prefix] of [["single", 1, ""], ["several", 2, "tue/"]]) {
  describe(`the page of ${report === "single" ? "one campaign" : "several campaigns"}`, () => {
    onPage(report, "the filters, the sort, the page and the open instance survive a reload", async (page) => {
      await page.fill("#Runs input", "f");
      await page.selectOption("#Runs [aria-label=verdict]", "sat");
      await page.dblclick("#runs th >> text=wall_s");
      await page.click("#Runs >> text=Next");
      await page.click("[data-id=summary] th >> text=wrong");
      await page.click("nav >> text=Runs");
      await page.locator("#runs tbody tr").first().click();
      const seen = async () => [await page.innerText("main"), await page.innerText("dialog[open]"), await page.inputValue("#Runs input")];
      const first = await seen();
      await page.reload();
      assert.deepEqual(await seen(), first);
      assert.match(await status(page, "#Runs"), new RegExp(`^101 to \\d+ of ${120 * copies} runs`));
      assert.equal(await page.textContent("#runs [aria-sort=descending]"), "wall_s");
      await page.goBack();
      await page.waitForSelector("dialog", { state: "hidden" });
      assert.equal(await page.inputValue("#Runs input"), "f");
    });

    onPage(report, "the filtered rows download, on all pages and as text", async (page) => {
      await page.selectOption("#Runs [aria-label=verdict]", "sat");
      const lines = await downloaded(page, "#Runs");
      assert.equal(lines.length, 1 + 120 * copies);
      assert.ok(lines[0].includes(",instance,") && lines.slice(1).every((line) => line.includes(",ok,sat,")));
      await page.selectOption("#Runs [aria-label=verdict]", "");
      await page.fill("#Runs input", "wrong");
      assert.ok((await downloaded(page, "#Runs"))[1].includes(`,"'=1+1 <b>""&#,.mms:1",`));
    });

    onPage(report, "a point names its instance and opens it", async (page) => {
      for (const plot of ["[data-id=cactus]", "[data-id^=scatter]", "[data-id=growth-f]"]) {
        const point = page.locator(`figure${plot} >> nth=0`).locator(".point[data-instance='f/60:1']").last();
        assert.match(await point.textContent(), /f\/60:1\n.*exact|f\/60:1\nvirtual/);
        await point.click({ force: true });
        const open = await page.textContent("dialog[open] h2");
        assert.match(open, /^f\/(59|60):1$/);
        assert.equal(await page.locator("dialog tbody tr").count(), 3 * copies);
        await page.click("text=Close");
        await page.waitForFunction(() => !location.hash.includes("open="));
      }
    });

    onPage(report, "the legend highlights a line and hides it", async (page) => {
      const [keys, curves] = [".key", ".curve"].map((it) => page.locator(`figure[data-id=cactus] ${it}`));
      await keys.nth(1).hover();
      const opacity = (index) => curves.nth(index).evaluate((it) => Number(getComputedStyle(it).opacity));
      assert.ok((await opacity(0)) < 0.5 && (await opacity(1)) === 1);
      await keys.nth(1).click();
      await page.reload();
      assert.deepEqual([await curves.nth(0).isVisible(), await curves.nth(1).isVisible()], [true, false]);
      await keys.nth(1).press("Enter");
      assert.ok(await curves.nth(1).isVisible());
    });

    onPage(report, "two back ends are compared instance by instance", async (page) => {
      await page.selectOption("[aria-label='back end A']", `${prefix}exact`);
      await page.selectOption("[aria-label='back end B']", `${prefix}paper`);
      await page.dblclick("#pairs th >> text=ratio");
      await page.reload();
      const rows = page.locator("#pairs tbody tr");
      assert.deepEqual(await cells(rows.first()), ["f/60:1", "f", "ok", "0.6", "ok", "36", "60"]);
      assert.deepEqual((await cells(rows.filter({ hasText: "<b>" }))).slice(2), ["ok", "1", "wrong", "", ""]);
      // The 60th root of 60!.
      assert.match(await status(page, "#Pairs"), /Both solve 60, A is faster on 59, .* is 23\.2\./);
      assert.equal((await downloaded(page, "#Pairs")).length, 1 + SIZES + 2);
    });

    onPage(report, "a row of the findings opens", async (page) => {
      await page.locator("[data-id=findings] td >> text=soundness").first().click();
      assert.equal(await page.textContent("dialog[open] h2"), HOSTILE);
      assert.match(await page.innerText("dialog"), /kind: +soundness/);
    });

    onPage(report, "a filter takes whole words that can be seen", async (page) => {
      for (const [words, count] of [["paper", 62], ["sat", 120], ["exact", 62], ["*exact", 124], ["f/6:1", 3], ["PAPER unsat", 21]]) {
        await page.fill("#Runs input", words);
        assert.match(await status(page, "#Runs"), new RegExp(` of ${count * copies} runs`), words);
      }
      await page.fill("#Runs input", "pape");
      assert.match(await status(page, "#Runs"), /^No row matches/);
    });

    onPage(report, "the headings, the pager and Close stay in view", async (page) => {
      await page.locator("#runs tbody tr").last().scrollIntoViewIfNeeded();
      for (const part of ["#runs th >> nth=0", "#Runs >> text=Next", "#runs tbody tr >> nth=-1"]) assert.ok(await isInView(page.locator(part)), part);
      await page.setViewportSize({ width: 500, height: 260 });
      await page.goto(`${page.url().split("#")[0]}#open=cvp/huge:1`);
      await page.locator("dialog pre").last().scrollIntoViewIfNeeded();
      assert.ok(await page.locator("#contents").evaluate((it) => it.scrollTop > 0));
      assert.ok(await isInView(page.locator("text=Close")));
      assert.match(await page.innerText("dialog"), /too large to show/);
    });
  });
}

onPage("crowded", "a table's filter tells P-complete from NP-complete, and says when nothing is left", async (page) => {
  await page.fill("#Fragments input", "P-complete");
  const classes = await page.locator("[data-id=fragments] tbody tr:visible td:nth-child(2)").allTextContents();
  assert.deepEqual([...new Set(classes)], ["P-complete"]);
  assert.ok(await page.isHidden("#Fragments .empty"));
  await page.fill("#Fragments input", "nothing");
  await page.reload();
  assert.ok(await page.isVisible("#Fragments .empty"));
});

onPage("crowded", "no two series look alike, even in grey", async (page) => {
  const looks = await page.locator("figure[data-id=cactus] .key").evaluateAll((keys) => keys.map((key) => {
    const corners = key.querySelector("path")?.getAttribute("d").match(/[\d.]+/g).map(Number) ?? [];
    const shape = corners.map((value, index) => Math.round(value - corners[index % 2]));
    return `${shape} ${key.querySelector("polyline").getAttribute("stroke-dasharray")}`;
  }));
  assert.equal(new Set(looks).size, BACKENDS.length + 1);
});
