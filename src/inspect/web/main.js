// Which line is shown, and what happens when the user points, types or changes something.

import { addressOf, showDetails } from "reglet/details";
import { byId, place, stored } from "reglet/dom";
import { editLine, edits, setUpEditor, tryFix } from "reglet/editor";
import { showFindings, showWarnings } from "reglet/findings";
import { setUpLayers } from "reglet/layers";
import * as pages from "reglet/pages";
import { ask, fileSource, serverSource } from "reglet/source";

/** In ms: how often files are looked at, and how long edits must rest before `lint` runs. */
const [POLLING, RESTING] = [400, 250];

const live = stored("live");
let source;
let summary;
/** The line that was clicked or walked to, as `{page, line, box, node}`. Without one, that under the pointer is shown. */
let kept = null;
let pointedAt = null;

function showError(error) {
  const where = error?.cause?.file ? `${place(error.cause)}: ` : "";
  byId("error").textContent = error ? where + error.message : "";
  byId("error").hidden = !error;
}

async function lineAt(wanted) {
  const lines = (wanted && summary.pages[wanted.page - 1] && (await source.page(wanted.page)).lines) || [];
  const holdsIt = (line) => line?.boxes.some(({ node }) => node === wanted.node);
  const numbered = lines[wanted?.line - 1];
  // An edit may have moved the element to another line.
  return wanted?.node === undefined || holdsIt(numbered) ? numbered : (lines.find(holdsIt) ?? numbered);
}

async function show() {
  const [wanted, from] = [kept ?? pointedAt, source];
  const line = await lineAt(wanted);
  if (wanted !== (kept ?? pointedAt) || from !== source) return;
  const isWanted = (box) => box?.node === wanted.node;
  let box = wanted?.box ?? 0;
  if (line && wanted.node !== undefined && !isWanted(line.boxes[box])) box = line.boxes.findIndex(isWanted);
  if (!line?.boxes[box]) box = 0;
  if (line && kept) Object.assign(kept, { line: line.explanation.line, box, node: line.boxes[box].node });
  pages.outline(line, kept ? box : null);
  showDetails(line, box, source, chooseBox);
  if (live) editLine(kept && line, box);
}

async function keep(wanted, { scroll } = {}) {
  kept = wanted;
  pointedAt = null;
  history.replaceState(null, "", wanted ? addressOf(wanted) : location.pathname + location.search);
  if (wanted && scroll) {
    await pages.drawPage(wanted.page);
    pages.lineElement(wanted)?.scrollIntoView({ block: scroll, inline: "nearest" });
  }
  await show();
}

function chooseBox(box) {
  const { page, line } = kept ?? pointedAt;
  return keep({ page, line, box });
}

function followAddress() {
  const [, page, line] = (/^#p(\d+)-l(\d+)$/.exec(location.hash) ?? []).map(Number);
  if (line && line <= summary?.pages[page - 1]?.lines) return keep({ page, line }, { scroll: "center" });
}

/** The nearest line from `page` on in this direction. */
function firstLineFrom(page, direction) {
  for (; summary.pages[page - 1]; page += direction) {
    if (summary.pages[page - 1].lines) return { page, line: direction > 0 ? 1 : summary.pages[page - 1].lines };
  }
  return null;
}

function walk(direction) {
  const from = kept ?? pointedAt;
  if (!from) return firstLineFrom(pages.currentPage(), 1);
  const line = from.line + direction;
  return line >= 1 && line <= summary.pages[from.page - 1]?.lines ? { page: from.page, line } : firstLineFrom(from.page + direction, direction);
}

async function walkBoxes(direction) {
  const line = await lineAt(kept);
  if (line) chooseBox(((kept.box ?? 0) + direction + line.boxes.length) % line.boxes.length);
}

const goTo = (wanted) => wanted && keep(wanted, { scroll: "nearest" });
const turn = (direction) => goTo(firstLineFrom((kept?.page ?? pages.currentPage()) + direction, 1));
const KEYS = {
  ArrowDown: () => goTo(walk(1)),
  ArrowUp: () => goTo(walk(-1)),
  ArrowRight: () => walkBoxes(1),
  ArrowLeft: () => walkBoxes(-1),
  PageDown: () => turn(1),
  PageUp: () => turn(-1),
  Home: () => goTo(firstLineFrom(1, 1)),
  End: () => goTo(firstLineFrom(summary.pages.length, -1)),
  Escape: () => keep(null),
  "+": () => pages.zoomBy(1),
  "=": () => pages.zoomBy(1),
  "-": () => pages.zoomBy(-1),
  0: pages.fit,
};

function onKey(event) {
  const isForControl = event.target.closest("input, select, textarea, .figure, #layer-menu");
  if (!summary || isForControl || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
}

function lineUnder({ target }) {
  return target.dataset.line ? { page: Number(target.closest(".page").dataset.page), line: Number(target.dataset.line) } : null;
}

async function onClick(event) {
  const wanted = lineUnder(event);
  if (!wanted) return keep(null);
  // The innermost box under the pointer is the last.
  const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(event.target.getScreenCTM().inverse());
  const { boxes } = await lineAt(wanted);
  const box = boxes.findLastIndex((box) => box.counts && box.selectors && x >= box.x && x <= box.x + box.width);
  return keep({ ...wanted, box: Math.max(box, 0) });
}

let linting;
async function lint(from) {
  const findings = await from.findings().catch(() => []);
  if (from !== source) return;
  pages.markFaults(findings);
  showFindings(findings, live && tryFix);
}

async function load(next) {
  clearTimeout(linting);
  // The pages in view are asked for at once, to spare a drag the second round trip.
  for (const page of pages.pagesInView()) next.page(page).catch(() => {});
  summary = await next.summary();
  source = next;
  byId("name").textContent = summary.name;
  await Promise.all([pages.showPages(source, summary.pages), show()]);
  showWarnings(summary.warnings);
  showError(null);
  linting = setTimeout(lint, live ? RESTING : 0, next);
}

let isBusy = false;
let isStale = false;
/** Lays the document out again. Of the edits that come meanwhile, only the last is laid out. */
async function renew() {
  isStale = true;
  if (isBusy) return;
  isBusy = true;
  while (isStale) {
    isStale = false;
    await load(serverSource(edits())).catch(showError);
  }
  isBusy = false;
}

async function watch(known) {
  const revision = await ask("revision").catch(() => null);
  if (revision === null) showError(new Error("The inspector has stopped. Start it again, and this page goes on."));
  else if (revision !== known) await renew();
  setTimeout(watch, revision === null ? POLLING * 5 : POLLING, revision);
}

setUpLayers();
pages.setUpPages();
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", followAddress);
byId("pages").addEventListener("click", onClick);
byId("pages").addEventListener("pointerover", (event) => {
  const line = lineUnder(event);
  if (!line || kept) return;
  pointedAt = line;
  show();
});
if (live) {
  setUpEditor(live, { change: renew, chooseBox, chooseDocument: () => keep(null) });
  await renew();
  watch(live.revision);
} else {
  await load(fileSource());
}
await followAddress();
