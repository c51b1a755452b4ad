// The pages. Only those in view are drawn, and only once scrolling has slowed.

import { byId, element, pictureAddress, shape } from "reglet/dom";
import { noteMarks } from "reglet/layers";

/** In ms. */
const SETTLING = 70;
const ZOOM_STEP = 1.25;
const [LEAST_ZOOM, MOST_FITTED_ZOOM, MOST_ZOOM] = [0.1, 1.6, 12];

const desk = byId("pages");
const inView = new Set();
/** For each page that is drawn: the source that it is from, and the address of its picture. */
const drawn = new Map();
let source;
let sizes = [];
let zoom = 1;
let isFitted = true;
let settling;
/** The line and the box that are outlined, and the lines that have findings. */
let outlined = null;
let faults = new Set();

const sheetOf = (page) => desk.children[page - 1];
export const lineElement = ({ page, line }) => sheetOf(page)?.querySelector(`[data-line="${line}"]`);

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) inView.add(Number(target.dataset.page));
      else inView.delete(Number(target.dataset.page));
    }
    clearTimeout(settling);
    settling = setTimeout(drawPagesInView, drawn.size ? SETTLING : 0);
  },
  { root: desk, rootMargin: "30% 0px" },
);

function erase(page) {
  URL.revokeObjectURL(drawn.get(page).address);
  drawn.delete(page);
  sheetOf(page)?.replaceChildren();
}

function drawPagesInView() {
  const isNear = (page) => [page - 1, page, page + 1].some((other) => inView.has(other));
  for (const page of drawn.keys()) if (!isNear(page)) erase(page);
  return Promise.all([...inView].map(drawPage));
}

function overlay(lines, size) {
  const group = ({ matrix, length, explanation: { line, height } }) => {
    // A line of no height can still be pointed at.
    const rect = shape("rect", { class: "line", "data-line": line, width: Math.max(length, 1), height: Math.max(height, 1) });
    return shape("g", { transform: `matrix(${matrix.join(" ")})` }, rect);
  };
  return shape("svg", { class: "overlay", viewBox: `0 0 ${size.width} ${size.height}` }, lines.map(group));
}

export async function drawPage(page) {
  const from = source;
  if (drawn.get(page)?.source === from) return;
  const view = await from.page(page);
  if (!view || from !== source || drawn.get(page)?.source === from) return;
  // The marks are Reglet's own shapes. The page, which the document decides, is only an image under them.
  const marks = document.adoptNode(new DOMParser().parseFromString(view.marks, "image/svg+xml").documentElement);
  const [address, size] = [pictureAddress(view.picture), sizes[page - 1]];
  const image = shape("image", { href: address, width: size.width, height: size.height });
  marks.querySelector(":scope > rect").replaceWith(image);
  // The old picture stays until the new one is ready, so that a drag does not flicker.
  await element("img", { src: address }).decode().catch(() => {});
  if (from !== source || drawn.get(page)?.source === from) return URL.revokeObjectURL(address);
  if (drawn.has(page)) erase(page);
  drawn.set(page, { source: from, address });
  sheetOf(page).replaceChildren(marks, overlay(view.lines, size));
  noteMarks(view.legend);
  drawFaults(page);
  drawOutline();
}

function drawFaults(page) {
  for (const mark of sheetOf(page).querySelectorAll(".fault")) mark.remove();
  for (const rect of sheetOf(page).querySelectorAll(".line")) {
    if (!faults.has(`${page} ${rect.dataset.line}`)) continue;
    rect.after(shape("rect", { class: "fault", x: -6, width: 3, height: rect.getAttribute("height") }));
  }
}

function drawOutline() {
  for (const rect of desk.querySelectorAll(".shown")) rect.classList.remove("shown");
  for (const rect of desk.querySelectorAll(".inline-box")) rect.remove();
  const rect = outlined && lineElement(outlined.line.explanation);
  if (!rect) return;
  rect.classList.add("shown");
  outlined.line.boxes.forEach(({ x, width, levels, counts, is_strut: isStrut }, index) => {
    const isChosen = index === outlined.box;
    if (isStrut || (!isChosen && !counts)) return;
    const [y, height] = [Math.min(levels[0], levels[4]), Math.max(Math.abs(levels[4] - levels[0]), 0.5)];
    rect.after(shape("rect", { class: `inline-box ${isChosen ? "chosen" : ""}`, x, y, width: Math.max(width, 0.5), height }));
  });
}

export function outline(line, box) {
  outlined = line && { line, box };
  drawOutline();
}

export function markFaults(findings) {
  faults = new Set(findings.flatMap(({ lines }) => lines.map((numbers) => numbers.join(" "))));
  for (const page of drawn.keys()) drawFaults(page);
}

export function showPages(newSource, pages) {
  source = newSource;
  sizes = pages;
  while (desk.children.length > pages.length) {
    const page = desk.children.length;
    if (drawn.has(page)) erase(page);
    inView.delete(page);
    observer.unobserve(desk.lastChild);
    desk.lastChild.remove();
  }
  pages.forEach(({ width, height }, index) => {
    if (!sheetOf(index + 1)) observer.observe(desk.appendChild(element("div", { class: "page", "data-page": index + 1 })));
    sheetOf(index + 1).style.cssText = `--width: ${width}; --height: ${height}`;
  });
  byId("page-count").textContent = byId("page-number").max = pages.length;
  byId("paging").hidden = pages.length < 2;
  if (isFitted) fit();
  return drawPagesInView();
}

export const pagesInView = () => [...inView];

function setZoom(wanted) {
  // The middle of the view stays where it is.
  const across = (desk.scrollLeft + desk.clientWidth / 2) / desk.scrollWidth;
  const down = desk.scrollTop && (desk.scrollTop + desk.clientHeight / 2) / desk.scrollHeight;
  zoom = Math.min(Math.max(wanted, LEAST_ZOOM), MOST_ZOOM);
  desk.style.setProperty("--zoom", zoom);
  byId("zoom-fit").textContent = `${Math.round(zoom * 100)}%`;
  desk.scrollTo(across * desk.scrollWidth - desk.clientWidth / 2, down * desk.scrollHeight - desk.clientHeight / 2);
}

export function zoomBy(steps) {
  isFitted = false;
  setZoom(zoom * ZOOM_STEP ** steps);
  desk.querySelector(".shown")?.scrollIntoView({ block: "center", inline: "nearest" });
}

export function fit() {
  isFitted = true;
  const room = desk.clientWidth - 2 * parseFloat(getComputedStyle(desk).paddingLeft);
  const widest = sizes.reduce((most, { width }) => Math.max(most, width), 1);
  const wanted = Math.min(room / widest, MOST_FITTED_ZOOM);
  if (wanted !== zoom || !desk.style.getPropertyValue("--zoom")) setZoom(wanted);
}

export function goToPage(page) {
  sheetOf(page)?.scrollIntoView({ block: "start" });
}

/** The page in the middle of the view. */
export function currentPage() {
  const { top, height } = desk.getBoundingClientRect();
  const index = [...desk.children].findIndex((sheet) => sheet.getBoundingClientRect().bottom > top + height / 3);
  return index < 0 ? sizes.length : index + 1;
}

export function setUpPages() {
  byId("zoom-in").addEventListener("click", () => zoomBy(1));
  byId("zoom-out").addEventListener("click", () => zoomBy(-1));
  byId("zoom-fit").addEventListener("click", fit);
  byId("page-number").addEventListener("change", ({ target }) => goToPage(Number(target.value)));
  desk.addEventListener("scrollend", () => (byId("page-number").value = currentPage()));
  const pinch = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    isFitted = false;
    setZoom(zoom * Math.exp(-event.deltaY / 300));
  };
  desk.addEventListener("wheel", pinch, { passive: false });
  new ResizeObserver(() => isFitted && sizes.length && fit()).observe(byId("stage"));
}
